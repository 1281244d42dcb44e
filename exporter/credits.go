package exporter

import (
	"time"

	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium/radio"
)

// No node's name starts with an underscore, so these cannot be an AP's.
const (
	// noBSS stands for what belongs to no AP.
	noBSS = "_none"
	// otherBSSs stands for all the APs beyond maxBSSs.
	otherBSSs = "_other"
)

// credit is what the nodes of one BSS have counted.
type credit struct {
	stats.Tally
	counts radio.Counts
}

// credits turns counts per node into counts per BSS. A sum over a BSS's present
// members would go back when one left. So each update credits what a node has
// counted since the last to the BSS that it is in, or was last seen in.
type credits struct {
	last *stats.Snapshot
	// homes holds each node's BSS label.
	homes []string
	// busyUntil is how long each node counts as active for its last packet.
	busyUntil []time.Duration
	byBSS     map[string]*credit
}

// activeFor is how long a testbed's station counts as active after a packet.
const activeFor = 10 * time.Second

// isActive also goes by packets where they may come from outside.
func (c *credits) isActive(s *stats.Snapshot, n *stats.Node) bool {
	return n.Status.Active || s.Host != nil && s.Emulated < c.busyUntil[n.ID]
}

func (c *credits) update(s *stats.Snapshot) {
	if !continues(c.last, s) {
		*c = credits{
			last: &stats.Snapshot{Nodes: make([]stats.Node, len(s.Nodes))}, homes: make([]string, len(s.Nodes)),
			busyUntil: make([]time.Duration, len(s.Nodes)), byBSS: map[string]*credit{},
		}
	}
	for i := range s.Nodes {
		n, was := &s.Nodes[i], &c.last.Nodes[i]
		if bss := bssOf(s, n); bss != noBSS || c.homes[i] == "" {
			c.homes[i] = bss
		}
		if n.Delivered+n.Dropped > was.Delivered+was.Dropped {
			c.busyUntil[i] = s.Emulated + activeFor
		}
		to := c.of(c.homes[i])
		to.Tally = to.Plus(n.Since(was.Tally))
		for name, count := range n.Status.Counts {
			to.counts[name] += count - was.Status.Counts[name]
		}
	}
	c.last = s
}

func (c *credits) of(bss string) *credit {
	if c.byBSS[bss] == nil {
		c.byBSS[bss] = &credit{counts: radio.Counts{}}
	}
	return c.byBSS[bss]
}

// continues reports whether s can be of the same run as last. If another run has
// taken its place, every counter starts again.
func continues(last, s *stats.Snapshot) bool {
	if last == nil || last.Name != s.Name || last.Scheme != s.Scheme || len(last.Nodes) != len(s.Nodes) ||
		last.Emulated > s.Emulated {
		return false
	}
	for i := range s.Nodes {
		if n, was := &s.Nodes[i], &last.Nodes[i]; n.Name != was.Name || n.Delivered < was.Delivered {
			return false
		}
	}
	return true
}

// bssOf returns the label of the BSS that a node is in now.
func bssOf(s *stats.Snapshot, n *stats.Node) string {
	ap := n.ID
	if !n.IsAP {
		if n.Status.AID == 0 {
			return noBSS
		}
		ap = n.Status.AP
	}
	if ap >= maxBSSs {
		return otherBSSs
	}
	return s.Nodes[ap].Name
}
