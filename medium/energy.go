package medium

import (
	"math/bits"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// The standard's levels, in each 20 MHz, from which a PPDU makes a secondary
// channel busy: one of 20 MHz, and a wider one.
const (
	narrowSecondaryLevel frames.DBm = -72
	wideSecondaryLevel   frames.DBm = -75
)

// segmentSet has a bit for each 20 MHz of a radio's channel, from the lowest up.
type segmentSet uint8

const allSegments segmentSet = 0xff

func (s segmentSet) lowest() uint { return uint(bits.TrailingZeros8(uint8(s))) % uint(len(segments)) }

// unread is what a radio senses of the PPDUs whose preambles it has not read.
type unread struct {
	// found is the segments that were busy when the radio last sensed.
	found segmentSet
	// busy and blocked are what the node was last told.
	busy     bool
	blocked  radio.Blocked
	segments [len(segments)]unreadSegment
}

// unreadSegment is their summed power in one 20 MHz, their number, and how many hold it on their own.
type unreadSegment struct {
	energy         frames.Milliwatts
	count, holders int32
}

func (m *Medium) isBusy(s *unreadSegment) bool { return s.holders > 0 || s.energy >= m.limits.energy }

// sensor is a radio that has missed the preamble.
type sensor struct {
	node  *node
	power frames.Milliwatts
	// tunings is as in a hearer.
	tunings uint32
	held    segmentSet
}

// edge is the start or the end of a PPDU, as the sign of what it does to sums.
type edge int32

const (
	begins edge = 1
	ends   edge = -1
)

// senseSignal adds a PPDU to what its sensors sense, or takes it out.
func (m *Medium) senseSignal(tx *transmission, at edge) {
	for i := range tx.aspects {
		a := &tx.aspects[i]
		m.changed = m.changed[:0]
		for rest := a.covered; rest != 0; rest &= rest - 1 {
			m.changed = slices.Grow(m.changed, len(a.sensors))
			m.addToSegment(a.sensors, rest.lowest(), a.parts[rest.lowest()], at)
		}
		m.senseAll(m.changed)
	}
}

// addToSegment changes the sums of one segment, and lists in m.changed, which must have
// room, the radios for which it may have turned busy or idle. Like sortOut, it calls nothing.
func (m *Medium) addToSegment(sensors []sensor, segment uint, part frames.Milliwatts, at edge) {
	segment %= uint(len(segments))
	bit, jammed, changed := segmentSet(1)<<segment, len(m.faults.jammers) > 0, m.changed
	part *= frames.Milliwatts(at)
	for i := range sensors {
		sensor := &sensors[i]
		n := sensor.node
		if sensor.tunings != n.tunings {
			continue
		}
		s := &n.unread.segments[segment]
		s.energy += sensor.power * part
		s.count += int32(at)
		if s.count == 0 {
			// Sums of floating-point numbers do not cancel exactly.
			s.energy = 0
		}
		if sensor.held&bit != 0 {
			s.holders += int32(at)
		}
		if wasBusy := n.unread.found&bit != 0; m.isBusy(s) != wasBusy || jammed {
			changed = changed[:len(changed)+1]
			changed[len(changed)-1] = n
		}
	}
	m.changed = changed
}

// busySegments returns those that have too much energy, or that a PPDU holds.
func (m *Medium) busySegments(n *node) (busy segmentSet) {
	for i := range uint(n.whole.channel.widthMHz) / 20 {
		s := n.unread.segments[i%uint(len(segments))]
		if len(m.faults.jammers) > 0 {
			s.energy += m.jamming(n, n.whole.segment(int(i)))
		}
		if m.isBusy(&s) {
			busy |= 1 << i
		}
	}
	return busy
}

// senseAll tells some radios if their primary or a secondary channel has turned busy or idle.
func (m *Medium) senseAll(radios []*node) {
	var turnedBusy, turnedIdle news
	for _, n := range radios {
		u, segments := &n.unread, segmentSet(0)
		if n.whole.channel.widthMHz > 20 || len(m.faults.jammers) > 0 {
			segments = m.busySegments(n)
		} else if m.isBusy(&u.segments[0]) {
			segments = 1
		}
		secondariesChanged := (segments^u.found)&^n.primarySegments != 0
		u.found = segments
		if secondariesChanged {
			m.senseSecondaries(n, segments&^n.primarySegments)
		}
		switch busy := segments&n.primarySegments != 0; {
		case busy == u.busy:
		case busy:
			m.turn(n, m.makeNews(&turnedBusy, radio.EnergyBusy, nil))
		default:
			m.turn(n, m.makeNews(&turnedIdle, radio.EnergyIdle, nil))
		}
	}
	m.dropNews(&turnedBusy)
	m.dropNews(&turnedIdle)
}

// turn tells a radio that its primary channel has turned busy or idle, which stops or starts its countdown.
func (m *Medium) turn(n *node, id happeningID) {
	m.tell(n, id, n.backlog.rssi)
	counting := n.promise.Countdown.Slot > 0
	if counting {
		m.holdCountdown(n, m.now)
	}
	n.unread.busy = !n.unread.busy
	if counting {
		m.wakeAt.set(n.id, n.sleepsUntil())
	}
}

// senseSecondaries tells a radio from which width on its channel is not free.
func (m *Medium) senseSecondaries(n *node, busy segmentSet) {
	primary := bits.TrailingZeros8(uint8(n.primarySegments))
	var blocked radio.Blocked
	for count := len(segments); count > 1; count /= 2 {
		aroundPrimary := segmentSet((1<<count - 1) << (primary / count * count))
		if busy&aroundPrimary != 0 {
			blocked = radio.Blocked(20 * count)
		}
	}
	if blocked != n.unread.blocked {
		n.unread.blocked = blocked
		id := m.newHappening(radio.SecondaryChanged, nil)
		m.happenings.all[id].blocked = blocked
		m.tell(n, id, n.backlog.rssi)
		m.letGo(id)
	}
}
