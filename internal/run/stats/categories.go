package stats

import (
	"slices"
	"time"

	"github.com/axlab/axlab/frames"
)

// Category is what has become of one access category's packets, in both directions.
type Category struct {
	Tally
	Percentiles *Percentiles `json:"delay_ms,omitempty"`
	// Delays is kept for the whole run, and is empty for a station.
	Delays Distribution `json:"-"`
}

// Categories holds, by name, those that have had a packet delivered or dropped.
type Categories map[string]Category

// CategoryFigures describe an access category over a span of time. What was not measured is nil.
type CategoryFigures struct {
	Delivered         int64        `json:"delivered"`
	Dropped           int64        `json:"dropped"`
	ThroughputMbps    float64      `json:"throughput_mbps"`
	MeanDelayMS       float64      `json:"mean_delay_ms"`
	DelayMS           *Percentiles `json:"delay_ms,omitempty"`
	DelayDistribution *Curve       `json:"delay_distribution,omitempty"`
	DelayParts
}

// OnlyBestEffort reports whether figures by category would just repeat those of the whole.
func OnlyBestEffort(categories map[string]CategoryFigures) bool {
	for name := range categories {
		if name != frames.BestEffort.String() {
			return false
		}
	}
	return true
}

// figures returns nil if there is no category.
func (cs Categories) figures(span time.Duration) map[string]CategoryFigures {
	if len(cs) == 0 {
		return nil
	}
	figures := map[string]CategoryFigures{}
	for name, c := range cs {
		figures[name] = CategoryFigures{
			Delivered: c.Delivered, Dropped: c.Dropped, ThroughputMbps: mbps(c.Octets, span),
			MeanDelayMS: c.Delay.Milliseconds(), DelayParts: delayParts(c.Delay, c.Queueing),
			DelayMS: c.Percentiles, DelayDistribution: c.Delays.Curve(),
		}
	}
	return figures
}

// CategoriesSince returns each category's figures from an earlier snapshot to s.
func (s *Snapshot) CategoriesSince(earlier *Snapshot) map[string]CategoryFigures {
	added := Categories{}
	for name, now := range s.Categories {
		then := earlier.Categories[name]
		delays := now.Delays.Since(&then.Delays)
		added[name] = Category{now.Since(then.Tally), delays.Percentiles(), delays}
	}
	return added.figures(s.Measured - earlier.Measured)
}

// Histogram sorts a category's delays by Bounds. One within 0.8% of a bound may be on its wrong side.
func (c *Category) Histogram() *Histogram {
	h := &Histogram{Mean: c.Delay}
	for _, cell := range c.Delays.cells {
		h.Buckets[histogramBucket(middleOf(cell.bucket()))] += cell.count()
	}
	return h
}

// enter changes a station's tally, and that of one of its categories. Most stations
// have only best effort, so the categories are not kept apart until another turns up.
func (a *account) enter(category frames.Category, change func(*tally)) {
	if a.categories == nil && category != frames.BestEffort {
		a.categories = &[frames.Categories]tally{frames.BestEffort: a.tally}
		a.delays.cells = slices.Clone(a.delays.cells)
	}
	change(&a.tally)
	if a.categories != nil {
		change(&a.categories[category])
	}
}

// byCategory returns a station's categories, or nil if it has only had best effort.
func (a *account) byCategory() Categories {
	if a.categories == nil {
		return nil
	}
	categories := Categories{}
	for i := range a.categories {
		categories.put(frames.Category(i), &a.categories[i], Distribution{})
	}
	return categories
}

// byCategory sums each category over the stations.
func (l *Ledger) byCategory() Categories {
	categories := Categories{}
	for _, category := range frames.ByUrgency() {
		var sum tally
		var delays distributionSum
		for i := range l.nodes {
			if t := l.nodes[i].tallyOf(category); t != nil {
				sum.Tally = sum.Plus(t.Tally)
				delays.add(&t.delays)
			}
		}
		sum.delays = delays.total()
		categories.put(category, &sum, sum.delays)
	}
	return categories
}

// tallyOf may return nil for a category that has had no packet.
func (a *account) tallyOf(category frames.Category) *tally {
	switch {
	case a.categories != nil:
		return &a.categories[category]
	case category == frames.BestEffort:
		return &a.tally
	}
	return nil
}

// put enters a tally unless it is empty. It keeps delays, which nobody may change.
func (cs Categories) put(category frames.Category, t *tally, delays Distribution) {
	if t.Delivered+t.Dropped+t.Delay.Count != 0 {
		cs[category.String()] = Category{t.Tally, t.delays.Percentiles(), delays}
	}
}
