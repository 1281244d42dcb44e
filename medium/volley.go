package medium

import (
	"math"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// In a crowd many PPDUs begin together. A radio can read only the strongest, and the one that
// ends last keeps it busy for them all. So each PPDU need only visit a few of the radios.

// volley is PPDUs that begin together, in one band.
type volley struct {
	shots []shot
	// last and lastButOne are the places of the shots that end so.
	last, lastButOne int
	// seats has what arrives at each seat of a row of paths.
	seats []arrival
	// All shots are on the air in band from start to firstEnd.
	band            band
	start, firstEnd radio.Time
	// serial counts the volleys. pathChange is the last before this one.
	serial, pathChange uint64
	strangers          []*transmission
}

// shot is a PPDU of a volley, and the radios to which it matters.
type shot struct {
	tx *transmission
	// holdingGain is that of a path by which it keeps a radio's whole channel busy on its own.
	holdingGain float64
	// visits are dealt with as usual. held have surely missed the preamble.
	visits []neighbour
	held   []sensor
}

type arrival struct {
	total frames.Milliwatts
	// strongest has the bits of the highest power, with the place of its shot for the last of them.
	strongest uint64
}

// deafening is the total at a radio that sends, and so hears nothing.
var deafening = frames.Milliwatts(math.Inf(1))

// mostShots leaves the powers much finer than slack.
const mostShots = 1 << 12

// detectTogether is detect for a PPDU, and for those that follow it on the agenda if they make a volley.
func (m *Medium) detectTogether(first *transmission) {
	v := &m.volley
	if !m.isNextLike(first) || !m.holdsMost(first) {
		m.detect(first)
		return
	}
	v.shots, v.band, v.start, v.firstEnd = v.shots[:0], first.band, first.start, first.end
	v.serial, v.pathChange = v.serial+1, m.reaches.pathChange
	m.addShot(first)
	for m.isNextLike(first) && len(v.shots) < mostShots {
		m.addShot(m.agenda.pop().tx)
	}
	v.findLast()
	v.addUp(len(m.nodes))
	m.shareOut(v)
	for i := range v.shots {
		s := &v.shots[i]
		m.detectAt(s.tx, s.visits, s.held)
	}
}

// isNextLike reports whether the agenda goes on with the start of a PPDU that can share a volley with tx.
func (m *Medium) isNextLike(tx *transmission) bool {
	if m.agenda.next() != m.now {
		return false
	}
	item := &m.agenda[len(m.agenda)-1]
	return item.phase == phaseDetect && item.tx.start == tx.start && item.tx.channel == tx.channel &&
		item.tx.band == tx.band && tx.canBeShot() && item.tx.canBeShot()
}

func (tx *transmission) canBeShot() bool {
	return tx.gains != nil && tx.window == nil && !tx.cancelled && tx.band == tx.sender.whole
}

// holdsMost reports whether a volley is possible, and is likely to pay as the network is small enough.
func (m *Medium) holdsMost(tx *transmission) bool {
	possible := !m.cfg.Exhaustive && !m.rules.alwaysReadable && len(m.faults.onPaths) == 0
	return possible && m.paths.typicalGain >= m.holdingGain(tx)
}

func (m *Medium) holdingGain(tx *transmission) float64 {
	power := m.limits.holding
	if count := tx.band.segmentCount(); count > 1 {
		power = m.limits.holdingWide * frames.Milliwatts(count)
	}
	return slack * float64(power/tx.milliwatts)
}

func (m *Medium) addShot(tx *transmission) {
	v := &m.volley
	v.shots = slices.Grow(v.shots, 1)[:len(v.shots)+1]
	s := &v.shots[len(v.shots)-1]
	*s = shot{tx, m.holdingGain(tx), s.visits[:0], s.held[:0]}
	tx.volley, v.firstEnd = v.serial, min(v.firstEnd, tx.end)
	m.paths.complete(tx.senderID)
}

// findLast goes by the agenda's order where shots end together.
func (v *volley) findLast() {
	v.last, v.lastButOne = 0, 0
	for i := 1; i < len(v.shots); i++ {
		switch end := v.shots[i].tx.end; {
		case end >= v.shots[v.last].tx.end:
			v.last, v.lastButOne = i, v.last
		case i == 1 || end >= v.shots[v.lastButOne].tx.end:
			v.lastButOne = i
		}
	}
}

func (v *volley) addUp(nodes int) {
	v.seats = append(v.seats[:0], make([]arrival, nodes)...)
	for i := range v.shots {
		tx := v.shots[i].tx
		addRow(v.seats, tx.gains, tx.milliwatts, uint64(i))
		v.seats[tx.sender.seat].total = deafening
	}
}

func addRow(seats []arrival, gains []float64, sent frames.Milliwatts, place uint64) {
	seats = seats[:len(gains)]
	for seat, gain := range gains {
		a, power := &seats[seat], sent*frames.Milliwatts(gain)
		a.total += power
		a.strongest = max(a.strongest, math.Float64bits(float64(power))&^(mostShots-1)|place)
	}
}

// readable returns the place of the one shot whose preamble the others leave a chance, or -1.
func (a *arrival) readable(needed float64) int {
	power := math.Float64frombits(a.strongest)
	if power*slack < needed*(float64(a.total)-power) {
		return -1
	}
	return int(a.strongest % mostShots)
}

// shareOut gives each radio to the shots that matter to it.
func (m *Medium) shareOut(v *volley) {
	tx := v.shots[0].tx
	for _, n := range tx.channel.radios(m.rules.audience()) {
		at := &v.seats[n.seat]
		read, first, last := at.readable(m.limits.preambleSINR), 0, v.last
		if read >= 0 && n.lock.until > m.now {
			read = -1
		}
		if read == first {
			first = 1
		}
		if read == last {
			last = v.lastButOne
		}
		if n.whole != tx.band || at.total == deafening || !v.shots[first].holds(n) || !v.shots[last].holds(n) {
			for i := range v.shots {
				m.visit(&v.shots[i], n)
			}
			continue
		}
		v.shots[last].hold(n)
		if read >= 0 {
			m.visit(&v.shots[read], n)
		}
		if first < read && read < last {
			// The radio learns of the energy before the preamble.
			v.shots[first].hold(n)
		}
	}
}

func (s *shot) holds(n *node) bool { return s.tx.gains[n.seat] >= s.holdingGain }

func (s *shot) hold(n *node) {
	if n.tuning.Carrier {
		s.held = append(s.held, sensor{n.id, allSegments, s.tx.milliwatts * frames.Milliwatts(s.tx.gains[n.seat])})
	}
}

func (m *Medium) visit(s *shot, n *node) {
	s.visits = append(s.visits, neighbour{n, path{m.paths.losses[s.tx.senderID][n.seat], s.tx.gains[n.seat]}})
}

// The sums of the last volley also give the interference that its shots meet from each other.

func (m *Medium) isOfLastVolley(tx *transmission) bool {
	return tx.volley != 0 && tx.volley == m.volley.serial && m.volley.pathChange == m.reaches.pathChange
}

// strangersAmong lists those that are not of the last volley. The list is valid until the next call.
func (m *Medium) strangersAmong(others []*transmission) []*transmission {
	v := &m.volley
	v.strangers = v.strangers[:0]
	for _, other := range others {
		if other.volley != v.serial {
			v.strangers = append(v.strangers, other)
		}
	}
	return v.strangers
}

// covers reports whether every shot disturbs all of a signal.
func (v *volley) covers(s *signal) bool {
	return s.band == v.band && s.from >= v.start && s.to <= v.firstEnd
}

// othersAt returns what all shots but one bring to a radio.
func (v *volley) othersAt(n *node, shot *transmission) lump {
	// rounding is far more than a sum of mostShots can be off by.
	const rounding = 1e-9
	total, own := v.seats[n.seat].total, shot.milliwatts*frames.Milliwatts(shot.gains[n.seat])
	return lump{least: max(0, total*(1-rounding)-own), most: total*(1+rounding) - own}
}
