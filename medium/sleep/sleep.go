// Package sleep takes the air's events, and decides when each node is called. A node that has promised
// nothing is called for every event, and at its timer. A sleeper's events are held back until its
// promise ends (promise.go). One that is idle has its carrier sense worked out only when it wakes (idle.go).
package sleep

import (
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/air"
	"github.com/axlab/axlab/medium/radio"
)

// A sleeper is woken to take its events once it has MaxBacklog. That bounds memory and the size of a batch.
// While more than manyHeld transmissions are in use, their events outgrow the cache, and the limit is shortBacklog.
const MaxBacklog, shortBacklog, manyHeld = 192, 24, 512

// Sleepers implements air.Events.
type Sleepers struct {
	// Air must be set before any method is called.
	Air *air.Air
	Pool
	log eventLog

	nodes  []node
	wakeAt wakeTimes
	// woken have got an event in this step that they cannot sleep through.
	woken          []radio.NodeID
	longestBacklog int
	// groupWake is when sleepers were last called for group-addressed data, or are to be.
	groupWake radio.Time
	idlers    idlers
}

type node struct {
	// backlog has the events that wait for its next call.
	backlog []held
	// woken says that it is in Sleepers.woken, and muted that the air does not work out its carrier sense.
	woken, muted bool
	promise      radio.Promise
	mutedAt      radio.Time
}

// New returns so many nodes, none of which is due.
func New(nodes int) *Sleepers {
	return &Sleepers{
		nodes: make([]node, nodes), wakeAt: newWakeTimes(nodes), log: newEventLog(),
		idlers: idlers{forgotten: map[*air.Channel]radio.Time{}},
	}
}

// Next returns when a node's timer or promise next runs out, or radio.Never.
func (s *Sleepers) Next() radio.Time { return s.wakeAt.earliest() }

// BeginStep comes before the events of an instant. The events that Take gave before are no longer valid.
func (s *Sleepers) BeginStep() {
	s.recycle()
	s.longestBacklog = MaxBacklog
	if s.inUse > manyHeld {
		s.longestBacklog = shortBacklog
	}
}

// Tell implements air.Events.
func (s *Sleepers) Tell(to *air.Radio, ev radio.Event) {
	n, id := &s.nodes[to.ID], s.log.latest[ev.Kind%kinds]
	if e := &s.log.events[id]; e.At != ev.At || e.Blocked != ev.Blocked || e.Detail != ev.Detail {
		id = s.log.add(ev, nil)
	}
	s.log.events[id].holders++
	n.backlog = append(n.backlog, held{id: id})
	if s.sleepsOn(n) && ev.Kind.IsCarrierSense() {
		s.followEnergy(n, to, ev.At, ev.Kind)
	} else {
		s.wake(n, to.ID)
	}
}

// TellOf implements air.Events.
func (s *Sleepers) TellOf(to *air.Radio, at radio.Time, kind radio.EventKind, tx *air.Transmission, ppdu *radio.PPDU,
	rssi frames.DBm) {
	n, id := &s.nodes[to.ID], s.log.latest[kind%kinds]
	if s.log.events[id].PPDU != ppdu {
		id = s.log.add(radio.Event{At: at, Kind: kind, PPDU: ppdu}, tx)
	}
	s.log.events[id].holders++
	n.backlog = append(n.backlog, held{id, rssi})
	if len(n.backlog) >= s.longestBacklog && n.muted && n.promise.Idle.LastOfferOnly && !s.idlers.recalling {
		s.forgetOldTriggers(n, to)
	}
	switch {
	case !s.sleepsOn(n):
		s.wake(n, to.ID)
	case kind == radio.PreambleHeard:
		s.followPreamble(n, to, at, tx, rssi)
	case kind == radio.Received:
		if ends := s.followFrame(n, to, at, tx); ends {
			s.wake(n, to.ID)
		}
	}
}

// sleepsOn reports whether a node's promise has yet to be weighed against its latest event.
func (s *Sleepers) sleepsOn(n *node) bool {
	return n.promise.Asleep && len(n.backlog) < s.longestBacklog
}

// wake has a node called in this step. Being told of the past wakes none.
func (s *Sleepers) wake(n *node, id radio.NodeID) {
	if !n.woken && !s.idlers.recalling {
		n.woken, n.promise.Asleep, s.woken = true, false, append(s.woken, id)
	}
}

// Due returns, in order, the nodes that are to be called in this step. The list is valid until the next event.
func (s *Sleepers) Due() []radio.NodeID {
	due := s.wakeAt.appendDue(s.woken, 1, s.Air.Now())
	slices.Sort(due)
	s.woken = due[:0]
	return slices.Compact(due)
}

// Take returns all of a node's events up to now, in the storage of events. A promise or a timer must follow.
func (s *Sleepers) Take(id radio.NodeID, events []radio.Event) []radio.Event {
	s.Unmute(id)
	n := &s.nodes[id]
	events = slices.Grow(events[:0], len(n.backlog))[:len(n.backlog)]
	for i, h := range n.backlog {
		events[i] = s.log.events[h.id].Event
		events[i].RSSI = h.rssi
		s.release(h.id)
	}
	n.backlog, n.woken = n.backlog[:0], false
	return events
}

// Drop forgets a node's events and its promise. It is not called until its next event.
func (s *Sleepers) Drop(id radio.NodeID) {
	s.Take(id, nil)
	s.Accept(id, &radio.Promise{}, radio.Never)
}
