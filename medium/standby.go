package medium

import (
	"bytes"
	"math"
	"math/bits"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// A station that sleeps through its AP's triggers goes on standby. While they surely reach
// it, they are counted as decoded, and only noted in the AP's log. It takes them from there
// before any other event, and before it is called.

// standby is a station's place in the reach of its AP. The zero value is none.
type standby struct {
	ap    *node
	place int
}

// standbys is the part of an AP's reach that knows who is on standby.
type standbys struct {
	// tallies has one for each neighbour, or is empty.
	tallies []tally
	// log has the last triggers, oldest first, as far back as any tally counts.
	log []loggedTrigger
	// idle has a bit for each place whose tally no trigger changes. None has a gain below weakestIdle.
	idle        []uint64
	weakestIdle float64
	// farthest takes in all that have wanted to be on standby, and covered those for
	// which the last sureGain holds.
	farthest, covered config.Metres
}

type loggedTrigger struct {
	happeningID
	power frames.DBm
}

// tally is a neighbour's promise, cut down to what a trigger needs. It is zero off standby.
type tally struct {
	aid frames.AID
	// missed counts the triggers that wait for it, of which it can sleep through most.
	// Each adds step, which is 0 if it needs only the last.
	missed, most, step, mostRUs uint8
}

// countTrigger adds a trigger to the tallies from a place on, while their stations surely get it and can stay on
// standby, or for a part of that way. It returns their number, and the most triggers that any of them has now missed.
func (r *reach) countTrigger(from int, sureGain float64, trigger *radio.Roster) (passed int, mostMissed uint8) {
	if from >= len(r.tallies) {
		return 0, 0
	}
	if sureGain <= r.weakestIdle && len(trigger.Named) == 0 {
		if run := bits.TrailingZeros64(^(r.idle[from/64] >> (from % 64))); run > 0 {
			return run, 1
		}
	}
	tallies, offered := r.tallies[from:], trigger.Associated.Count
	neighbours := r.neighbours[from:][:len(tallies)]
	for ; passed < len(tallies); passed++ {
		t := &tallies[passed]
		if t.missed >= t.most || offered > int(t.mostRUs) || neighbours[passed].gain < sureGain ||
			slices.Contains(trigger.Named, t.aid) {
			break
		}
		t.missed += t.step
		mostMissed = max(mostMissed, t.missed)
		if t.step == 0 {
			// More idle ones may follow.
			return passed + 1, mostMissed
		}
	}
	return passed, mostMissed
}

// sureGain returns the path gain from which a PPDU surely reaches a station on standby.
// It is infinite for any but a trigger that offers random access.
func (m *Medium) sureGain(r *reception, within *reach) float64 {
	tx := r.tx
	offers := tx.roster.Associated.Count > 0 && tx.roster.Trigger.Type == frames.TriggerBasic
	disturbed := tx.interrupted || len(m.faults.onFrames)+len(m.faults.jammers) > 0
	if !offers || disturbed || !m.rules.plain || within != &tx.sender.reaches[allRadios] {
		return math.Inf(1)
	}
	if len(within.tallies) == 0 {
		within.tallies = append(within.tallies, make([]tally, len(within.neighbours))...)
		within.idle, within.weakestIdle = make([]uint64, len(within.neighbours)/64+1), math.Inf(1)
	}
	within.covered = within.farthest
	most := m.noiseIn(tx.band)
	for _, other := range r.others.all {
		most += m.mostPower(other, m.paths.positions[tx.sender.id], within.covered)
	}
	sensitivity := m.limits.sensitivity * frames.Milliwatts(tx.ppdu.Preamble.Bandwidth/20)
	return slack * float64(max(most*frames.Milliwatts(r.signal.needed), sensitivity)/tx.milliwatts)
}

// beginStandby puts a neighbour that a trigger surely reaches on standby, if its promise allows that.
func (m *Medium) beginStandby(r *reach, place int, tx *transmission) (begun bool) {
	n := r.neighbours[place].node
	p := &n.promise
	most := min(p.Triggers, maxBacklog-1-int(n.backlog.length))
	sleepsThrough := p.Asleep && p.AP == tx.from && tx.roster.Associated.Count <= p.MaxRUs && most > 1
	if !sleepsThrough || p.AID == 0 || n.tuning.Carrier || slices.Contains(tx.roster.Named, p.AID) {
		return false
	}
	squared := m.paths.positions[tx.sender.id].SquareTo(m.paths.positions[n.id])
	if squared > float64(r.covered*r.covered) {
		r.farthest = max(r.farthest, config.Metres(math.Sqrt(squared)*slack))
		return false
	}
	t := &r.tallies[place]
	t.aid, t.missed, t.most, t.mostRUs = p.AID, 1, uint8(most), uint8(min(p.MaxRUs, math.MaxUint8))
	if !p.LastTriggerOnly {
		t.step = 1
	} else if t.mostRUs == math.MaxUint8 {
		r.idle[place/64] |= 1 << (place % 64)
		r.weakestIdle = min(r.weakestIdle, r.neighbours[place].gain)
	}
	n.standby = standby{tx.sender, place}
	return true
}

// missedTriggers counts those that wait for a node in its AP's log.
func (n *node) missedTriggers() int {
	if n.standby.ap == nil {
		return 0
	}
	return int(n.standby.ap.reaches[allRadios].tallies[n.standby.place].missed)
}

// leaveStandby returns the triggers that a node on standby has missed, and their path loss.
func (n *node) leaveStandby() (missed []loggedTrigger, loss frames.DB) {
	r, place := &n.standby.ap.reaches[allRadios], n.standby.place
	missed = r.log[len(r.log)-int(r.tallies[place].missed):]
	n.promise.Triggers -= len(missed)
	r.tallies[place], n.standby = tally{}, standby{}
	r.idle[place/64] &^= 1 << (place % 64)
	return missed, r.neighbours[place].loss
}

// endStandby moves the triggers that a node has missed to its backlog, if it is on standby.
func (m *Medium) endStandby(n *node) {
	if n.standby.ap != nil {
		m.holdTriggers(n)
	}
}

func (m *Medium) holdTriggers(n *node) {
	missed, loss := n.leaveStandby()
	for _, t := range missed {
		m.hold(&n.backlog, t.happeningID, t.power.Plus(-loss))
	}
}

// spellOutTriggers ends a standby, and fills in the events of its triggers.
func (m *Medium) spellOutTriggers(n *node, events []radio.Event) {
	missed, loss := n.leaveStandby()
	for i, t := range missed {
		m.happenings.all[t.happeningID].fill(&events[i], t.power.Plus(-loss))
	}
}

// endStandbys comes before a reach changes.
func (m *Medium) endStandbys(r *reach) {
	for place, t := range r.tallies {
		if t.missed > 0 {
			m.holdTriggers(r.neighbours[place].node)
		}
	}
	r.tallies = r.tallies[:0]
}

// logTrigger adds a trigger to a log, which is then cut down to a length.
func (m *Medium) logTrigger(s *standbys, tx *transmission, length int) {
	about := tx
	if len(s.log) > 0 {
		// A trigger often reads like the last, which is in the cache.
		if last := m.happenings.all[s.log[len(s.log)-1].happeningID].keeps; bytes.Equal(last.bytes, tx.bytes) {
			about = last
		}
	}
	s.log = append(s.log, loggedTrigger{m.newHappening(radio.Received, about), tx.power})
	over := len(s.log) - length
	for _, old := range s.log[:over] {
		m.letGo(old.happeningID)
	}
	s.log = s.log[:copy(s.log, s.log[over:])]
}
