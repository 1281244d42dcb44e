package medium

import (
	"slices"

	"github.com/axlab/axlab/medium/radio"
)

const (
	// mostLent bounds the octets that wait for sleepers. Beyond it the oldest are
	// left to the garbage collector.
	mostLent = 8 << 20
	// transmissionOctets is roughly what a transmission takes beside its bytes.
	transmissionOctets = 1024
	leastSweep         = 64
)

// pool keeps transmissions, with their buffers and decoded frames, for reuse.
// One is free once no node's events can point into it.
type pool struct {
	free []*transmission
	// called are in the events of this step alone.
	called []*transmission
	// lent, oldest first, may be among a sleeper's events.
	lent    []*transmission
	sweepAt int
}

func (m *Medium) retire(tx *transmission) {
	if tx.retired = m.now; tx.lent {
		m.pool.lent = append(m.pool.lent, tx)
	} else {
		m.pool.called = append(m.pool.called, tx)
	}
}

// stepDone frees what the nodes have just been given.
func (p *pool) stepDone() {
	if len(p.called) > 0 {
		p.free, p.called = append(p.free, p.called...), p.called[:0]
	}
}

func (m *Medium) newTransmission() *transmission {
	p := &m.pool
	if len(p.lent) >= p.sweepAt {
		m.sweep()
	}
	if len(p.free) == 0 {
		return &transmission{}
	}
	tx := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	tx.onAir, tx.hearers = onAir{}, tx.hearers[:0]
	return tx
}

// sweep frees the lent transmissions that are older than every held event.
func (m *Medium) sweep() {
	p, oldest := &m.pool, m.oldestEvent()
	first, octets := len(p.lent), 0
	for ; first > 0 && p.lent[first-1].retired >= oldest && octets < mostLent; first-- {
		octets += transmissionOctets + cap(p.lent[first-1].bytes)
	}
	for _, tx := range p.lent[:first] {
		if tx.retired < oldest {
			p.free = append(p.free, tx)
		}
	}
	p.lent = slices.Delete(p.lent, 0, first)
	// Sweeps come seldom enough that each transmission pays little for them.
	p.sweepAt = len(p.lent) + max(leastSweep, len(p.lent)/4, len(m.nodes)/8)
}

func (m *Medium) oldestEvent() radio.Time {
	oldest := m.now
	for i := range m.nodes {
		if events := m.nodes[i].call.Events; len(events) > 0 {
			oldest = min(oldest, events[0].At)
		}
	}
	return oldest
}
