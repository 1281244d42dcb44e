package stats

import (
	"maps"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

const causes = int(radio.Expired) + 1

// Ledger gives every packet one fate, from the reports of its sender and its
// receiver. Delivery wins: a packet that arrived is delivered, whatever its
// sender goes on to believe.
//
// Queued is not worked out from the other counts but from the nodes' own
// queues, so that the account only balances if nothing was miscounted.
type Ledger struct {
	aps      radio.NodeID
	nodes    []account
	up, down direction
	video    *Video
	// Tracker, if set, follows each packet. Every node must then be traced.
	Tracker *Tracker
	// shares is indexed like nodes. payloadBeforeSpell is the sum of their Before.
	shares             []Share
	payloadBeforeSpell int64
}

// account is one node's part of the ledger.
type account struct {
	uplink    hop
	downlinks []hop
	flows     [2]StationFlow

	tally
	// categories splits the tally. It is nil while all is best effort.
	categories *[frames.Categories]tally

	status radio.Status
	// carried is added to the status's counters. It adds what was counted before
	// a restart, and takes off what was counted in the warm-up.
	carried radio.Counts
}

// tally is a Tally with the distribution of its delays.
type tally struct {
	Tally
	delays Distribution
}

func (t *tally) acknowledge(r *radio.Report) {
	t.Delay.Add(r.Delay)
	t.Queueing += r.Queueing
	t.delays.add(r.Delay)
}

// hop is the packets that one sender holds for one receiver.
type hop struct {
	ap   radio.NodeID
	held int
	// heldOf splits held by category.
	heldOf [frames.Categories]int32
	// arrived are those of them that have been delivered.
	arrived []frames.Seq
	// early are those of arrived that were delivered in the warm-up, and so are not timed.
	early []frames.Seq
	// mayHave has bit seq mod 256 for each of those, and perhaps for others. It spares most searches.
	mayHave [4]uint64
}

// StationFlow is what has become of a station's packets in one direction.
type StationFlow struct {
	Offered, Delivered int64
	Dropped            [causes]int64
}

// Flows returns a station's uplink and its downlink.
func (l *Ledger) Flows(station radio.NodeID) *[2]StationFlow { return &l.nodes[station].flows }

type direction struct {
	// way is its place among a station's flows.
	way                                    int
	offered, delivered, duplicates, octets int64
	dropped                                [causes]int64
	queueing, access                       Histogram
}

// NewLedger returns the ledger of a run whose first aps nodes are APs.
func NewLedger(nodes, aps int) *Ledger {
	return &Ledger{
		aps: radio.NodeID(aps), nodes: make([]account, nodes), shares: make([]Share, nodes), down: direction{way: 1},
	}
}

// Enter takes a node's reports and status from its answer.
func (l *Ledger) Enter(node radio.NodeID, answer *radio.Answer) {
	for i := range answer.Reports {
		l.report(node, &answer.Reports[i])
	}
	if status := answer.Status; status != nil {
		if status.AP < 0 || status.AP >= l.aps {
			status.AP, status.AID = -1, 0
		}
		l.nodes[node].status = *status
	}
}

func (l *Ledger) report(node radio.NodeID, r *radio.Report) {
	if r.Kind == radio.Refused {
		l.refuse(node, r)
		return
	}
	if r.Kind == radio.Associated || r.Kind == radio.Left {
		l.Tracker.follow(node, r)
		return
	}
	isAP := node < l.aps
	station, ap := node, r.Peer
	if isAP {
		station, ap = r.Peer, node
	}
	if station < l.aps || int(station) >= len(l.nodes) || int(r.Cause) >= causes {
		return
	}
	a := &l.nodes[station]
	h, d := &a.uplink, &l.up
	if isAP != (r.Kind == radio.Delivered) {
		h, d = a.downlinkFrom(ap), &l.down
	}
	category, way := r.Category(), route{station, -1}
	if d == &l.down {
		way.ap = ap
	}
	switch r.Kind {
	case radio.Offered:
		h.held++
		h.heldOf[category]++
		d.offered++
		a.flows[d.way].Offered++
		l.Tracker.offer(way, r)
	case radio.Sent:
		l.Tracker.send(way, r)
	case radio.Delivered:
		if isNew := l.deliver(a, h, d, r); isNew {
			l.Tracker.deliver(way, node, r)
		}
	case radio.Acked, radio.Dropped:
		h.held--
		h.heldOf[category]--
		arrived, early := false, false
		if r.Kind == radio.Acked || wasNumbered(r.Cause) {
			arrived, early = release(&h.arrived, r.Seq), release(&h.early, r.Seq)
		}
		l.Tracker.finish(way, r, arrived)
		switch {
		case early:
		case arrived && r.Kind == radio.Acked:
			a.enter(category, func(t *tally) { t.acknowledge(r) })
			d.queueing.Add(r.Queueing)
			d.access.Add(r.Delay - r.Queueing)
		case r.Kind == radio.Acked:
			a.drop(d, category, radio.Discarded, 1)
		case !arrived:
			a.drop(d, category, r.Cause, 1)
		}
	}
}

// wasNumbered reports whether a packet that was dropped for a cause had its sequence number.
func wasNumbered(cause radio.Cause) bool {
	return cause != radio.QueueFull && cause != radio.CoDel && cause != radio.Host
}

// refuse counts packets as offered and dropped at once. They are their
// station's, or else the AP's own.
func (l *Ledger) refuse(node radio.NodeID, r *radio.Report) {
	if r.Count <= 0 || int(r.Cause) >= causes {
		return
	}
	d, owner := &l.up, node
	if node < l.aps {
		d = &l.down
		if r.Peer >= l.aps && int(r.Peer) < len(l.nodes) {
			owner = r.Peer
		}
	}
	d.offered += int64(r.Count)
	l.nodes[owner].drop(d, r.Category(), r.Cause, int(r.Count))
	l.Tracker.refuse(node, owner, r)
}

func (l *Ledger) deliver(a *account, h *hop, d *direction, r *radio.Report) (isNew bool) {
	word, bit := &h.mayHave[r.Seq/64%4], uint64(1)<<(r.Seq%64)
	if len(h.arrived) == 0 {
		clear(h.mayHave[:])
	}
	if *word&bit != 0 && slices.Contains(h.arrived, r.Seq) || len(h.arrived) >= h.held {
		d.duplicates++
		return false
	}
	h.arrived, *word = append(h.arrived, r.Seq), *word|bit
	a.enter(r.Category(), func(t *tally) { t.Delivered, t.Octets = t.Delivered+1, t.Octets+int64(r.Octets) })
	d.delivered, d.octets = d.delivered+1, d.octets+int64(r.Octets)
	a.flows[d.way].Delivered++
	if r.Video {
		l.timeVideo(r)
	}
	return true
}

func (l *Ledger) timeVideo(r *radio.Report) {
	if l.video == nil {
		l.video = &Video{}
	}
	l.video.Delay.Add(r.Delay)
	layer(&l.video.ByQuality, r.Quality).Add(r.Delay)
	layer(&l.video.ByTemporal, r.Temporal).Add(r.Delay)
}

func layer(means *[]Mean, i uint8) *Mean {
	for len(*means) <= int(i) {
		*means = append(*means, Mean{})
	}
	return &(*means)[i]
}

func (a *account) downlinkFrom(ap radio.NodeID) *hop {
	for i := range a.downlinks {
		if a.downlinks[i].ap == ap {
			return &a.downlinks[i]
		}
	}
	a.downlinks = append(a.downlinks, hop{ap: ap})
	return &a.downlinks[len(a.downlinks)-1]
}

func (a *account) drop(d *direction, category frames.Category, cause radio.Cause, packets int) {
	a.enter(category, func(t *tally) { t.Dropped += int64(packets) })
	d.dropped[cause] += int64(packets)
	a.flows[d.way].Dropped[cause] += int64(packets)
}

// release takes a packet that its sender is done with out of a list, and reports whether it was there.
func release(list *[]frames.Seq, seq frames.Seq) bool {
	for i, listed := range slices.Backward(*list) {
		if listed == seq {
			last := len(*list) - 1
			(*list)[i], *list = (*list)[last], (*list)[:last]
			return true
		}
	}
	return false
}

// Lose drops what a node held, as it is gone.
func (l *Ledger) Lose(node radio.NodeID) {
	lose := func(a *account, h *hop, d *direction) {
		for _, seq := range h.arrived {
			h.heldOf[(&radio.Report{Seq: seq}).Category()]--
		}
		for category, packets := range h.heldOf {
			if packets != 0 {
				a.drop(d, frames.Category(category), radio.NodeLost, int(packets))
			}
		}
		*h = hop{ap: h.ap, arrived: h.arrived[:0]}
	}
	l.Tracker.lose(node)
	gone := &l.nodes[node]
	lose(gone, &gone.uplink, &l.up)
	for i := int(l.aps); node < l.aps && i < len(l.nodes); i++ {
		for a, j := &l.nodes[i], 0; j < len(a.downlinks); j++ {
			if a.downlinks[j].ap == node {
				lose(a, &a.downlinks[j], &l.down)
			}
		}
	}
	gone.status.Count(radio.KernelFrames+radio.NodeLost.String(), int64(gone.status.KernelQueued))
	gone.carried = gone.counts()
	gone.status = radio.Status{State: "down", AP: -1, Active: gone.status.Active}
}

func (a *account) counts() radio.Counts {
	counts := radio.Counts{}
	maps.Copy(counts, a.carried)
	for name, n := range a.status.Counts {
		counts[name] += n
	}
	return counts
}

// Restart forgets the packets so far. What is queued now counts as offered. Every node
// must have been synced.
func (l *Ledger) Restart() {
	up, down := l.queued()
	l.up, l.down, l.video = direction{offered: up}, direction{way: 1, offered: down}, nil
	l.restartShares()
	for i := range l.nodes {
		a := &l.nodes[i]
		a.tally, a.categories = tally{}, nil
		a.flows = [2]StationFlow{{Offered: int64(a.uplink.held)}}
		for _, h := range a.downlinks {
			a.flows[1].Offered += int64(h.held)
		}
		a.uplink.early = slices.Clone(a.uplink.arrived)
		for j := range a.downlinks {
			a.downlinks[j].early = slices.Clone(a.downlinks[j].arrived)
		}
	}
}

// RestartCounters has the nodes' counters begin again at 0. Every node must have been synced.
func (l *Ledger) RestartCounters() {
	for i := range l.nodes {
		a := &l.nodes[i]
		a.carried = radio.Counts{}
		for name, n := range a.status.Counts {
			a.carried[name] = -n
		}
	}
}

func (l *Ledger) queued() (up, down int64) {
	for i := range l.nodes {
		a := &l.nodes[i]
		if radio.NodeID(i) < l.aps {
			down += int64(a.status.Queued)
			continue
		}
		up += int64(a.status.Queued - len(a.uplink.arrived))
		for _, h := range a.downlinks {
			down -= int64(len(h.arrived))
		}
	}
	return up, down
}

// Fill writes the accounts into a snapshot whose Nodes are in place. Every node
// must have been synced.
func (l *Ledger) Fill(s *Snapshot) {
	up, down := l.queued()
	s.Uplink, s.Downlink, s.Counts = l.up.flow(up), l.down.flow(down), radio.Counts{}
	if v := l.video; v != nil {
		s.Video = &Video{Delay: v.Delay, ByQuality: slices.Clone(v.ByQuality), ByTemporal: slices.Clone(v.ByTemporal)}
	}
	var delays distributionSum
	for i := range l.nodes {
		a, n := &l.nodes[i], &s.Nodes[i]
		delays.add(&a.delays)
		n.Tally, n.Percentiles, n.Categories = a.Tally, a.delays.Percentiles(), a.byCategory()
		n.Status, n.Share = a.status, l.shares[i]
		n.Status.Counts = a.counts()
		for name, count := range n.Status.Counts {
			s.Counts[name] += count
		}
	}
	s.Delays, s.Categories = delays.total(), l.byCategory()
}

func (d *direction) flow(queued int64) Flow {
	packets := Packets{
		Offered: d.offered, Delivered: d.delivered, Queued: queued, Duplicates: d.duplicates,
		Dropped: map[string]int64{},
	}
	for cause, n := range d.dropped {
		packets.Dropped[radio.Cause(cause).String()] = n
	}
	return Flow{Packets: packets, Octets: d.octets, Queueing: d.queueing, Access: d.access}
}
