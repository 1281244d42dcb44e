package medium

import (
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// course is storage for the way that interference goes over time.
type course struct {
	edges []radio.Time
	sums  []frames.Milliwatts
}

// of cuts a time at the edges of some interferers, and sums floor and their power between each two.
// The results are valid until the next call.
func (c *course) of(interferers []interferer, from, to radio.Time,
	floor frames.Milliwatts) (edges []radio.Time, sums []frames.Milliwatts) {
	edges = append(c.edges[:0], from)
	for _, other := range interferers {
		if other.start > from {
			edges = append(edges, other.start)
		}
		if other.end < to {
			edges = append(edges, other.end)
		}
	}
	slices.Sort(edges)
	edges, sums = append(slices.Compact(edges), to), c.sums[:0]
	for range len(edges) - 1 {
		sums = append(sums, floor)
	}
	for _, other := range interferers {
		first := 0
		if other.start > from {
			first, _ = slices.BinarySearch(edges, other.start)
		}
		for i := first; i < len(sums) && edges[i] < other.end; i++ {
			sums[i] += other.power
		}
	}
	c.edges, c.sums = edges, sums
	return edges, sums
}
