package scenario

import (
	"slices"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
)

// checkSharedTraffic refuses a list of flows where one section is expected, and says
// where such a list belongs. It must come before decoding.
func checkSharedTraffic(root *input.Value) error {
	for _, traffic := range find(root, "groups.*.traffic", "traffic") {
		if traffic.Shape == input.List {
			return traffic.Refuse(traffic.key,
				"is one flow, not a list; give a station several in nodes, as {name: sta1, traffic: [...]}")
		}
	}
	return nil
}

// flowKey returns the key of a flow in an entry of `nodes`, as it was written.
func (c *checker) flowKey(entry, flow int) string {
	key := input.Join("nodes", entry, "traffic")
	if written, _ := c.root.Find(key); written.Shape == input.List {
		return input.Join(key, flow)
	}
	return key
}

// severalFlows checks what the flows of one station may not be together.
func (c *checker) severalFlows() *Error {
	for i, o := range c.Nodes {
		if len(o.Traffic) > config.MaxFlows {
			return c.refuse(c.flowKey(i, config.MaxFlows), "%s has %d flows, and the limit is %d",
				o.Name, len(o.Traffic), config.MaxFlows)
		}
		first := slices.IndexFunc(o.Traffic, config.Traffic.MeasuredAsVideo)
		for j, t := range o.Traffic {
			if j > first && t.MeasuredAsVideo() {
				return c.refuse(c.flowKey(i, j), "%s already gets layered video from %s, and it can decode only one",
					o.Name, c.flowKey(i, first))
			}
		}
	}
	return nil
}
