package medium

import (
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// hearer is a radio that has noticed a transmission.
type hearer struct {
	node *node
	// tunings is the node's count at that time.
	tunings uint32
}

func (n *node) asHearer() hearer { return hearer{n, n.tunings} }

// stillTuned reports whether the radio has neither retuned nor detached since.
func (h hearer) stillTuned() bool { return h.tunings == h.node.tunings }

// reader is a hearer that has read the preamble, and the path that it came by.
type reader struct {
	hearer
	path
}

// detect lets the radios notice a PPDU that has just begun: by its preamble, or
// failing that as a signal that they cannot read.
func (m *Medium) detect(tx *transmission) {
	if tx.cancelled {
		return
	}
	if m.rules.lock {
		m.lockOnAnswer(tx)
	}
	if m.joinsCollision(tx) {
		return
	}
	neighbours := m.reachOf(tx, m.rules.audience()).neighbours
	if len(neighbours) == 0 || len(neighbours) == 1 && neighbours[0].node == tx.sender {
		return
	}
	m.detectAt(tx, neighbours, nil)
}

// detectAt is detect for some neighbours. held are sensors on the PPDU's own band that it keeps busy.
func (m *Medium) detectAt(tx *transmission, neighbours []neighbour, held []sensor) {
	var others overlap
	m.surround(&others, tx, m.overlapping(&tx.onAir, tx.start, m.now))
	// Radios that are sending hear no preamble.
	m.pass++
	for _, other := range others.all {
		other.sender.lastPass = m.pass
	}
	m.beginNotice(tx)
	if len(held) > 0 {
		a := m.aspectFor(tx, tx.sender, &others)
		a.sensors = append(a.sensors, held...)
	}
	for len(neighbours) > 0 {
		a := m.aspectFor(tx, neighbours[0].node, &others)
		a.sensors, m.hopefuls = slices.Grow(a.sensors, len(neighbours)), slices.Grow(m.hopefuls[:0], len(neighbours))
		taken := m.sortOut(tx, a, neighbours)
		m.readPreambles(tx, a, neighbours, &others)
		neighbours = neighbours[taken:]
	}
	m.hearPreamble(tx)
	m.senseSignal(tx, begins)
}

// sortOut takes those at the head of neighbours that have one aspect of a PPDU, and counts them.
// It lists in m.hopefuls those that might read the preamble, and makes the others sensors.
// Both lists must have room. It calls nothing, as that would slow a loop that runs for most PPDUs and radios.
func (m *Medium) sortOut(tx *transmission, a *aspect, neighbours []neighbour) (taken int) {
	sensors, hopefuls := a.sensors[len(a.sensors):cap(a.sensors)], m.hopefuls[:cap(m.hopefuls)]
	sensing, hoping, unread := 0, 0, m.unread[a.drowning.segment]
	key, awaitedBy := a.primary.key(), tx.awaitedBy()
	for ; taken < len(neighbours); taken++ {
		to := &neighbours[taken]
		n, level := to.node, tx.power-frames.DBm(to.loss)-frames.DBm(tx.spread)
		if n.primaryKey != key {
			break
		}
		if level < m.limits.negligible || n == tx.sender || n == awaitedBy {
			continue
		}
		power := tx.milliwatts * frames.Milliwatts(to.gain)
		switch {
		case !a.drowning.drowns(power, unread[n.id].energy+n.lastRead.powerAt(m.now)) && n.lock.until <= m.now:
			hopefuls[hoping] = int32(taken)
			hoping++
		case n.tuning.Carrier:
			sensors[sensing] = sensor{n.id, a.heldAt(level), power}
			sensing++
		}
	}
	a.sensors, m.hopefuls = a.sensors[:len(a.sensors)+sensing], hopefuls[:hoping]
	return taken
}

// readPreambles makes readers of the hopeful neighbours that read a preamble and want to
// hear of it, and sensors of the others.
func (m *Medium) readPreambles(tx *transmission, a *aspect, neighbours []neighbour, others *overlap) {
	undisturbed := len(others.all)+len(m.faults.jammers) == 0
	for _, place := range m.hopefuls {
		to := &neighbours[place]
		n, level, power := to.node, tx.power.Plus(-to.loss).Plus(-tx.spread), tx.milliwatts*frames.Milliwatts(to.gain)
		wanted := n.tuning.Carrier && level >= n.tuning.Threshold
		free := n.lastPass != m.pass && n.since <= tx.start
		read := (wanted || m.rules.lock) && free && level >= m.cfg.Channel.Sensitivity && a.findable
		a.preamble.power = power * a.share
		switch {
		case !read || m.rules.alwaysReadable:
		case undisturbed:
			read = a.preamble.power/frames.Milliwatts(a.preamble.needed) >= a.drowning.noise
		default:
			read = m.survives(&a.preamble, n, others)
		}
		if read && m.rules.lock {
			m.lockOn(n, tx, level)
		}
		switch {
		case read && wanted:
			tx.readers = append(tx.readers, reader{n.asHearer(), to.path})
			n.lastRead = lastRead{a.preamble.power, tx.end}
		case n.tuning.Carrier:
			a.sensors = append(a.sensors, sensor{n.id, a.heldAt(level), power})
		}
	}
}

// describePreamble makes s the part of a PPDU that must stand out for it to be detected, without its power.
func (m *Medium) describePreamble(s *signal, tx *transmission) {
	s.band, s.from, s.to, s.needed = tx.band, tx.start, tx.noticed, m.limits.preambleSINR
}

// hearPreamble tells the readers of a PPDU that it has begun, and stops their countdowns.
func (m *Medium) hearPreamble(tx *transmission) {
	if len(tx.readers) == 0 {
		return
	}
	id := m.newHappening(radio.PreambleHeard, m.overheard(tx))
	for i := range tx.readers {
		n, rssi := tx.readers[i].node, tx.power.Plus(-tx.readers[i].loss)
		m.tell(n, id, rssi)
		if c := &n.promise.Countdown; c.Slot > 0 && rssi.Plus(-tx.spread) >= c.Level {
			m.holdCountdown(n, tx.end)
			m.wakeAt.set(n.id, n.sleepsUntil())
		}
	}
	m.letGo(id)
}
