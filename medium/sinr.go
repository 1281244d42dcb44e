package medium

import (
	"math"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// signal is a PPDU, or its preamble, as it arrives at one radio.
type signal struct {
	power    frames.Milliwatts
	band     band
	from, to radio.Time
	// needed is the SINR that it must keep from start to end.
	needed float64
}

// narrowToPreamble cuts the signal of a whole PPDU down to where n reads its
// preamble, which each 20 MHz repeats.
func (s *signal) narrowToPreamble(tx *transmission, n *node) {
	if tx.band != n.primary && !tx.isAwaitedBy(n) {
		s.band, _ = n.preambleBand(tx.band)
		s.power *= frames.Milliwatts(tx.band.unitsIn(s.band) / float64(tx.band.width()))
	}
}

// interferer is the part of another transmission that lands in a signal's band.
type interferer struct {
	power      frames.Milliwatts
	start, end radio.Time
}

// overlapping lists the other transmissions that are on the air at some time
// from from to to. It leaves out those that answer the same trigger as tx.
// The list is valid until the next call.
func (m *Medium) overlapping(tx *onAir, from, to radio.Time) []*transmission {
	air := tx.channel.air
	found, count := slices.Grow(m.overlaps[:0], len(air))[:len(air)], 0
	for _, other := range air {
		if &other.onAir == tx || other.cancelled || tx.window != nil && other.window == tx.window {
			continue
		}
		// Chance decides which overlap, so this has no branch on that.
		found[count] = other
		count += int(uint64((other.start-to)&(from-other.end)) >> 63)
	}
	m.overlaps = found
	return found[:count]
}

func (m *Medium) noiseIn(b band) frames.Milliwatts {
	return m.limits.unitNoise * frames.Milliwatts(b.width())
}

// survives reports whether a signal keeps its SINR at n against noise, jammers
// and the summed power of others, and n does not transmit meanwhile.
func (m *Medium) survives(s *signal, n *node, others *overlap) bool {
	room := s.power/frames.Milliwatts(s.needed) - m.noiseIn(s.band)
	if len(m.faults.jammers) > 0 {
		room -= m.jamming(n, s.band)
	}
	if room < 0 || len(others.all) == 0 {
		return room >= 0
	}
	if listed, lumped := m.split(others, s, n); lumped.most > 0 {
		safe, fatal := room/slack-lumped.most, room-lumped.least
		var sum frames.Milliwatts
		if len(listed) > 0 {
			sum = m.interference(s, n, listed, safe, fatal)
		}
		if sum <= safe || sum > fatal {
			return sum <= safe
		}
	}
	return m.interference(s, n, others.all, room, room) <= room
}

// interference returns the highest summed power at n of some of an overlap, during a signal.
// If that is at most low, or above high, it may return any other value that is so too.
func (m *Medium) interference(s *signal, n *node, some []*transmission, low, high frames.Milliwatts) frames.Milliwatts {
	total, lasting, known := sumOfKnown(s, n, some, high)
	if !known || len(m.faults.onPaths) > 0 {
		total, lasting = m.sumOfAny(s, n, some, high)
	}
	if total <= low || total == lasting {
		return total
	}
	// The course of the weak ones seldom matters, and is most of the work.
	const weakShare = 200
	strong, weak := m.interferers(s, n, some, high/weakShare)
	least := peak(strong)
	switch most := (least + weak) * slack; {
	case weak == 0, least > high && !m.cfg.Exhaustive:
		return least
	case most <= low && !m.cfg.Exhaustive:
		return most
	}
	all, _ := m.interferers(s, n, some, 0)
	return peak(all)
}

// sumOfAny returns the summed power at n of those that overlap a signal, and of those among them that
// last to its end and so are on the air at once. Once these, or any one, are above enough, it returns just that.
// It begins with the latest, which the radio has not yet allowed for in drowning.
func (m *Medium) sumOfAny(s *signal, n *node, some []*transmission,
	enough frames.Milliwatts) (total, lasting frames.Milliwatts) {
	for _, other := range slices.Backward(some) {
		if !other.overlaps(s.from, s.to) {
			continue
		}
		power := frames.Milliwatts(math.Inf(1))
		if other.sender != n {
			power = m.powerIn(s.band, other, n)
		}
		total += power
		if other.end >= s.to {
			lasting += power
			power = lasting
		}
		if power > enough {
			return power, power
		}
	}
	return total, lasting
}

// sumOfKnown is a quicker sumOfAny, which gives up unless all are in the signal's band, by kept paths.
func sumOfKnown(s *signal, n *node, some []*transmission,
	enough frames.Milliwatts) (total, lasting frames.Milliwatts, known bool) {
	key := s.band.key()
	for _, other := range slices.Backward(some) {
		if !other.overlaps(s.from, s.to) {
			continue
		}
		power := other.milliwatts * frames.Milliwatts(other.knownGain(n))
		if power == 0 || other.bandKey != key || other.senderID == n.id {
			return 0, 0, false
		}
		total += power
		if other.end >= s.to {
			lasting += power
			power = lasting
		}
		if power > enough {
			return power, power, true
		}
	}
	return total, lasting, true
}

// interferers lists those of others that overlap a signal and reach n with at least some
// power, and sums the rest. The list is valid until the next call.
func (m *Medium) interferers(s *signal, n *node, others []*transmission,
	least frames.Milliwatts) (strong []interferer, weak frames.Milliwatts) {
	m.powers = m.powers[:0]
	for _, other := range others {
		if !other.overlaps(s.from, s.to) {
			continue
		}
		if power := m.powerIn(s.band, other, n); power >= least {
			m.powers = append(m.powers, interferer{power, max(other.start, s.from), other.end})
		} else {
			weak += power
		}
	}
	return m.powers, weak
}

// powerIn returns how much of a transmission's power reaches n within a band.
func (m *Medium) powerIn(b band, tx *transmission, n *node) frames.Milliwatts {
	gain := tx.knownGain(n)
	if gain == 0 || len(m.faults.onPaths) > 0 {
		gain = m.path(tx.sender, n).gain
	}
	power := tx.milliwatts * frames.Milliwatts(gain)
	if b != tx.band {
		power *= frames.Milliwatts(tx.band.unitsIn(b) / float64(tx.band.width()))
	}
	return power
}

// peak returns the highest sum of the powers at any instant. A sum only rises
// when an interferer starts.
func peak(interferers []interferer) frames.Milliwatts {
	var highest frames.Milliwatts
	for i, at := range interferers {
		if i > 0 && at.start == interferers[i-1].start {
			continue
		}
		var sum frames.Milliwatts
		for _, other := range interferers {
			if other.start <= at.start && at.start < other.end {
				sum += other.power
			}
		}
		highest = max(highest, sum)
	}
	return highest
}
