package stats

import "github.com/axlab/axlab/medium/radio"

// Share is a station's part in the spells of a run that are over. A spell ends whenever
// a station's traffic is turned on or off.
type Share struct {
	// TurnedOff leaves the station out of the present spell, though it may still empty its queue.
	TurnedOff bool
	// Before is the payload that it had delivered when the present spell began.
	Before int64
	// Got is its payload in the spells that it took part in, and Due what equal shares would have given it.
	Got, Due float64
}

// endSpell adds the present spell to every share. station returns the payload that one has
// delivered in all, and whether its built-in traffic is on.
func endSpell(shares []Share, station func(i int) (octets int64, on bool)) {
	var members []*Share
	var total float64
	for i := range shares {
		share := &shares[i]
		octets, on := station(i)
		if got := float64(octets - share.Before); on || got > 0 && !share.TurnedOff {
			members, total, share.Got = append(members, share), total+got, share.Got+got
		}
		share.Before = octets
	}
	for _, share := range members {
		share.Due += total / float64(len(members))
	}
}

// Jain returns Jain's index of the payload that stations delivered while their traffic was on, each
// against its equal share of those times. One without built-in traffic counts if it has delivered any.
// The index is 0 if none has.
func (s *Snapshot) Jain() float64 {
	shares := make([]Share, len(s.Nodes))
	for i := range s.Nodes {
		shares[i] = s.Nodes[i].Share
	}
	endSpell(shares, func(i int) (int64, bool) {
		n := &s.Nodes[i]
		if n.IsAP {
			return 0, false
		}
		return n.Octets, n.Status.Active
	})
	var sum, squares float64
	for _, share := range shares {
		if share.Due > 0 {
			sum, squares = sum+share.Got, squares+share.Got*share.Got/share.Due
		}
	}
	if sum == 0 {
		return 0
	}
	return sum / squares
}

// TurnTraffic notes that a station's traffic is being turned on or off. wasOn tells of each node until now.
func (l *Ledger) TurnTraffic(station radio.NodeID, on bool, wasOn func(radio.NodeID) bool) {
	// Many stations may be turned at one instant, and a spell without payload adds nothing.
	if payload := l.up.octets + l.down.octets; payload != l.payloadBeforeSpell {
		l.payloadBeforeSpell = payload
		endSpell(l.shares, func(i int) (int64, bool) { return l.nodes[i].Octets, wasOn(radio.NodeID(i)) })
	}
	l.shares[station].TurnedOff = !on
}

// restartShares forgets the warm-up's spells.
func (l *Ledger) restartShares() {
	l.payloadBeforeSpell = 0
	for i, share := range l.shares {
		l.shares[i] = Share{TurnedOff: share.TurnedOff}
	}
}
