package stats

import (
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// Interval is what a controller observes: the figures since its last action, and
// the nodes' state now. Names are as in Result.
type Interval struct {
	// EmulatedSeconds counts from the start of the warm-up.
	EmulatedSeconds float64 `json:"emulated_seconds"`
	IntervalSeconds float64 `json:"interval_seconds"`
	// Last says that the run is at its end, and takes no more actions.
	Last bool `json:"last"`

	ThroughputMbps float64 `json:"throughput_mbps"`
	MeanDelayMS    float64 `json:"mean_delay_ms"`
	Delivered      int64   `json:"delivered"`
	Dropped        int64   `json:"dropped"`
	Triggers       int64   `json:"triggers"`
	RUs            RUs     `json:"rus"`
	ScheduledRUs   RUs     `json:"scheduled_rus"`

	Nodes Columns `json:"nodes"`
	// Counts has a column for each of the nodes' counters that has moved.
	Counts map[string][]int64 `json:"counts"`
}

// Columns have an entry for each node, in order of id.
type Columns struct {
	Name     []string       `json:"name"`
	AP       []string       `json:"ap"`
	Up       []bool         `json:"up"`
	Queued   []int          `json:"queued"`
	Window   []int          `json:"window"`
	Power    []frames.DBm   `json:"power_dbm"`
	Position []config.Point `json:"position"`

	ThroughputMbps []float64 `json:"throughput_mbps"`
	MeanDelayMS    []float64 `json:"mean_delay_ms"`
	Delivered      []int64   `json:"delivered"`
	Dropped        []int64   `json:"dropped"`
	Attempts       []int64   `json:"attempts"`
	FailedAttempts []int64   `json:"failed_attempts"`
	AirtimeMS      []float64 `json:"airtime_ms"`
	IdleRUs        []int64   `json:"rus_idle"`
	SuccessRUs     []int64   `json:"rus_success"`
	CollisionRUs   []int64   `json:"rus_collision"`
}

// Activity is what one node has done on the air within an interval.
type Activity struct {
	// Attempts are data frames and RTSs.
	Attempts, FailedAttempts int64
	Airtime                  time.Duration
	// Air has only an AP's triggers and RUs.
	Air Air
}

// Meter cuts a ledger's accounts into intervals.
type Meter struct {
	// Activity is by node id. Whoever watches the air adds to it.
	Activity []Activity

	ledger *Ledger
	from   time.Duration
	// seen is each node's account when the interval began.
	seen []reading
}

type reading struct {
	Tally
	counts radio.Counts
}

// NewMeter begins the first interval, at time 0.
func NewMeter(l *Ledger) *Meter {
	m := &Meter{ledger: l, Activity: make([]Activity, len(l.nodes)), seen: make([]reading, len(l.nodes))}
	for i := range m.seen {
		m.seen[i].counts = radio.Counts{}
	}
	return m
}

// SpanRestart keeps the interval whole across the ledger's Restart, which must follow.
func (m *Meter) SpanRestart() {
	for i := range m.seen {
		a, seen := &m.ledger.nodes[i], &m.seen[i]
		seen.Tally = seen.Since(a.Tally)
		for name, count := range a.counts() {
			seen.counts[name] -= count
		}
	}
}

// Read ends an interval and begins the next. Every node must have been synced. The
// caller fills in the columns that only it knows: Name, Up, Power and Position.
func (m *Meter) Read(now time.Duration, names []string) *Interval {
	span, n := now-m.from, len(m.seen)
	f := &Interval{EmulatedSeconds: now.Seconds(), IntervalSeconds: span.Seconds(), Counts: map[string][]int64{}}
	c := &f.Nodes
	c.Name, c.AP, c.Queued, c.Window = names, make([]string, n), make([]int, n), make([]int, n)
	for _, column := range []*[]int64{
		&c.Delivered, &c.Dropped, &c.Attempts, &c.FailedAttempts, &c.IdleRUs, &c.SuccessRUs, &c.CollisionRUs,
	} {
		*column = make([]int64, n)
	}
	c.ThroughputMbps, c.MeanDelayMS, c.AirtimeMS = make([]float64, n), make([]float64, n), make([]float64, n)

	var all Tally
	for i := range m.seen {
		a, seen, active := &m.ledger.nodes[i], &m.seen[i], &m.Activity[i]
		if a.status.AID != 0 {
			c.AP[i] = names[a.status.AP]
		}
		c.Queued[i], c.Window[i] = a.status.Queued, a.status.Window
		own := a.Since(seen.Tally)
		c.Delivered[i], c.Dropped[i] = own.Delivered, own.Dropped
		c.ThroughputMbps[i], c.MeanDelayMS[i] = mbps(own.Octets, span), own.Delay.Milliseconds()
		c.Attempts[i], c.FailedAttempts[i] = active.Attempts, active.FailedAttempts
		c.AirtimeMS[i] = inMilliseconds(active.Airtime)
		rus := active.Air.RUs
		c.IdleRUs[i], c.SuccessRUs[i], c.CollisionRUs[i] = rus.Idle, rus.Success, rus.Collision
		m.readCounts(i, f.Counts)

		all = all.Plus(own)
		f.Triggers += active.Air.Triggers
		f.RUs, f.ScheduledRUs = f.RUs.plus(rus), f.ScheduledRUs.plus(active.Air.ScheduledRUs)
		seen.Tally, *active = a.Tally, Activity{}
	}
	f.Delivered, f.Dropped = all.Delivered, all.Dropped
	f.ThroughputMbps, f.MeanDelayMS = mbps(all.Octets, span), all.Delay.Milliseconds()
	m.from = now
	return f
}

func (m *Meter) readCounts(node int, columns map[string][]int64) {
	seen := m.seen[node].counts
	for name, count := range m.ledger.nodes[node].counts() {
		if count == seen[name] {
			continue
		}
		if columns[name] == nil {
			columns[name] = make([]int64, len(m.seen))
		}
		columns[name][node], seen[name] = count-seen[name], count
	}
}

func (r RUs) plus(other RUs) RUs {
	return RUs{r.Idle + other.Idle, r.Success + other.Success, r.Collision + other.Collision, r.Error + other.Error}
}
