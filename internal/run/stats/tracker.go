package stats

import (
	"cmp"
	"slices"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// Fate is a packet's place in the account.
type Fate string

// The fates. Only the end of a run leaves a packet queued.
const (
	Delivered Fate = "delivered"
	Dropped   Fate = "dropped"
	Queued    Fate = "queued"
)

// Packet is the life of one packet on one hop. Times that did not come are radio.Never.
type Packet struct {
	// Receiver is radio.NoPeer if that is not known.
	Sender, Receiver radio.NodeID
	Category         frames.Category
	// Octets, EtherType and IP are 0 for a packet that never reached a queue.
	Octets    int
	EtherType uint16
	IP        []byte

	// Wall is the wall clock's time of Arrival.
	Wall time.Time
	// End is when its sender was done with it.
	Arrival, FirstAttempt, Reception, End radio.Time
	Attempts                              int
	// Delay is what the result's delays count, if Acknowledged.
	Acknowledged bool
	Delay        time.Duration

	Fate Fate
	// Cause is set if it was dropped.
	Cause radio.Cause

	seq frames.Seq
	// early says that it was delivered before the account began.
	early bool
}

// Tracker follows each packet of a Ledger from its arrival to its fate, which the ledger decides.
// It holds only those that their senders hold. The nil Tracker does nothing.
type Tracker struct {
	now    func() radio.Time
	wallAt func(radio.Time) time.Time
	write  func(p *Packet, times int)
	// counting is false until Begin.
	counting bool
	held     map[packetKey]*Packet
	// onAir has those that have been sent, by their sequence number.
	onAir map[packetKey]*Packet
	apOf  map[radio.NodeID]radio.NodeID
}

// route is a station's downlink from an AP, or its uplink if ap is -1.
type route struct{ station, ap radio.NodeID }

type packetKey struct {
	route
	category frames.Category
	number   uint32
}

// NewTracker returns one that calls write for each packet that has met its fate, or once
// for so many that are alike.
func NewTracker(now func() radio.Time, wallAt func(radio.Time) time.Time, write func(p *Packet, times int)) *Tracker {
	return &Tracker{
		now: now, wallAt: wallAt, write: write, held: map[packetKey]*Packet{}, onAir: map[packetKey]*Packet{},
		apOf: map[radio.NodeID]radio.NodeID{},
	}
}

// Begin starts the account with the packets that are on their way.
func (t *Tracker) Begin() {
	if t == nil {
		return
	}
	t.counting = true
	for _, p := range t.held {
		p.early = p.Reception != radio.Never
	}
}

func (t *Tracker) follow(station radio.NodeID, r *radio.Report) {
	switch {
	case t == nil:
	case r.Kind == radio.Associated:
		t.apOf[station] = r.Peer
	default:
		delete(t.apOf, station)
	}
}

// ends returns the sender and the receiver on a route, as they are now.
func (t *Tracker) ends(way route) (sender, receiver radio.NodeID) {
	if way.ap >= 0 {
		return way.ap, way.station
	}
	if ap, associated := t.apOf[way.station]; associated {
		return way.station, ap
	}
	return way.station, radio.NoPeer
}

func (t *Tracker) newPacket(at radio.Time, category frames.Category) *Packet {
	return &Packet{
		Category: category, Arrival: at, Wall: t.wallAt(at),
		FirstAttempt: radio.Never, Reception: radio.Never, End: radio.Never,
	}
}

func byNumber(way route, r *radio.Report) packetKey {
	return packetKey{way, r.Category(), r.Trace.Packet}
}

func bySeq(way route, seq frames.Seq) packetKey { return packetKey{route: way, number: uint32(seq)} }

func (t *Tracker) offer(way route, r *radio.Report) {
	if t == nil || r.Trace == nil {
		return
	}
	p := t.newPacket(r.Trace.At, r.Category())
	p.Sender, p.Receiver = t.ends(way)
	p.Octets, p.EtherType, p.IP = r.Octets, r.Trace.EtherType, slices.Clone(r.Trace.IP)
	t.held[byNumber(way, r)] = p
}

// find returns the packet that its sender reports on, or nil.
func (t *Tracker) find(way route, r *radio.Report) *Packet {
	if t == nil || r.Trace == nil {
		return nil
	}
	return t.held[byNumber(way, r)]
}

func (t *Tracker) send(way route, r *radio.Report) {
	p := t.find(way, r)
	if p == nil {
		return
	}
	p.Attempts++
	p.FirstAttempt, p.seq = min(p.FirstAttempt, r.Trace.At), r.Seq
	t.onAir[bySeq(way, r.Seq)] = p
	if p.Reception == radio.Never {
		_, p.Receiver = t.ends(way)
	}
}

func (t *Tracker) deliver(way route, receiver radio.NodeID, r *radio.Report) {
	if t == nil || r.Trace == nil {
		return
	}
	if p := t.onAir[bySeq(way, r.Seq)]; p != nil {
		p.Receiver, p.Reception = receiver, r.Trace.At
	}
}

func (t *Tracker) finish(way route, r *radio.Report, arrived bool) {
	p := t.find(way, r)
	if p == nil {
		return
	}
	p.End, p.Fate = r.Trace.At, Dropped
	switch {
	case arrived:
		p.Fate, p.Acknowledged, p.Delay = Delivered, r.Kind == radio.Acked, r.Delay
	case r.Kind == radio.Acked:
		p.Cause = radio.Discarded
	default:
		p.Cause = r.Cause
	}
	t.release(byNumber(way, r), p)
}

func (t *Tracker) release(key packetKey, p *Packet) {
	delete(t.held, key)
	if p.Attempts > 0 {
		delete(t.onAir, bySeq(key.route, p.seq))
	}
	if t.counting && !p.early {
		t.write(p, 1)
	}
}

func (t *Tracker) refuse(node, owner radio.NodeID, r *radio.Report) {
	if t == nil || !t.counting {
		return
	}
	at := t.now()
	if r.Trace != nil {
		at = r.Trace.At
	}
	p := t.newPacket(at, r.Category())
	p.Sender, p.Receiver = t.ends(route{node, -1})
	if owner != node {
		p.Receiver = owner
	}
	p.End, p.Fate, p.Cause = at, Dropped, r.Cause
	t.write(p, int(r.Count))
}

func (t *Tracker) lose(node radio.NodeID) {
	if t == nil {
		return
	}
	delete(t.apOf, node)
	t.releaseAll(func(p *Packet) bool { return p.Sender == node }, func(p *Packet) {
		p.End, p.Fate, p.Cause = t.now(), Dropped, radio.NodeLost
	})
}

// Close writes the packets that are still held. Every node must have been synced.
func (t *Tracker) Close() {
	if t != nil {
		t.releaseAll(func(*Packet) bool { return true }, func(p *Packet) { p.Fate = Queued })
	}
}

// releaseAll lets go of some packets in order of arrival. giveFate gets those that were not delivered.
func (t *Tracker) releaseAll(chosen func(*Packet) bool, giveFate func(*Packet)) {
	var keys []packetKey
	for key, p := range t.held {
		if chosen(p) {
			keys = append(keys, key)
		}
	}
	slices.SortFunc(keys, func(a, b packetKey) int {
		return cmp.Or(cmp.Compare(t.held[a].Arrival, t.held[b].Arrival), cmp.Compare(a.station, b.station),
			cmp.Compare(a.ap, b.ap), cmp.Compare(a.category, b.category), cmp.Compare(a.number, b.number))
	})
	for _, key := range keys {
		p := t.held[key]
		p.Fate = Delivered
		if p.Reception == radio.Never {
			giveFate(p)
		}
		t.release(key, p)
	}
}
