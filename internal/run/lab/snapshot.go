package lab

import (
	"context"
	"maps"
	"math"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium/radio"
)

const (
	// Snapshots take at most one part in snapshotShare of the run's wall time.
	snapshotShare = 20
	// snapshotPatience is how long a reader waits for a run that is held up.
	snapshotPatience = 500 * time.Millisecond
)

type publication struct {
	snapshot *stats.Snapshot
	// fresh is the wall time until which readers get this snapshot rather than a new one.
	fresh time.Time
}

// Snapshot returns the run as it is now, or was at most Options.SnapshotEvery
// ago. A new one wakes every sleeping node, which changes no result. Before the
// run, after it, and while it waits for a silent node, Snapshot returns the last.
func (l *Lab) Snapshot() *stats.Snapshot {
	if p := l.published.Load(); time.Now().Before(p.fresh) || !l.Progress().Started {
		return p.snapshot
	}
	ctx, cancel := context.WithTimeout(context.Background(), snapshotPatience)
	defer cancel()
	// On any error the last snapshot is still the best there is.
	_ = l.do(ctx, func() error {
		began := time.Now()
		if err := l.sync(); err != nil {
			return err
		}
		snapshot := l.publish()
		fresh := time.Now().Add(max(l.options.SnapshotEvery, snapshotShare*time.Since(began)))
		l.published.Store(&publication{snapshot, fresh})
		return nil
	})
	return l.published.Load().snapshot
}

// publish makes a snapshot of a run whose nodes are synced.
func (l *Lab) publish() *stats.Snapshot {
	scenario, now := l.network.Scenario, max(l.air.Now(), 0)
	s := &stats.Snapshot{
		Name: scenario.Name, Scheme: scenario.Access.Scheme, Reuse: scenario.Reuse.Scheme,
		Scheduler: scenario.Downlink.Scheduler,
		State:     l.state, FaultsBegun: maps.Clone(l.faults.begun), NodeLosses: l.losses,
		Origin:   time.Duration(min(l.origin, now)),
		Emulated: time.Duration(now), Measured: max(0, now.Sub(l.measuredFrom)), Progress: l.share(),
		Pace: l.pace.describe(time.Now()), Repeatable: l.repeatable, Access: l.live.Node(0).Access,
		SchemeCounters: l.network.schemes.Counters(scenario),
		Nodes:          make([]stats.Node, len(l.nodes)), Faults: l.faults.describe(), Link: l.fleet.Stats(),
	}
	for i := range s.Nodes {
		cfg := &l.network.Nodes[i]
		s.Nodes[i] = stats.Node{
			ID: cfg.ID, Name: cfg.Name, IsAP: cfg.IsAP, Health: string(l.nodes[i].health),
			Position: l.air.Position(cfg.ID), PowerSave: cfg.PowerSave,
		}
		s.Nodes[i].SetRadioTime(l.air.RadioTime(cfg.ID).Since(l.nodes[i].warmupRadio), &scenario.Energy)
	}
	l.watch.fill(s)
	l.ledger.Fill(s)
	for i := range s.Nodes {
		if n := &s.Nodes[i]; n.Status.AID != 0 {
			n.RSSI = new(l.rssi(n.ID, n.Status.AP))
		}
	}
	if !l.isMeasuring() {
		s.Blank()
	}
	if l.options.Testbed != nil {
		s.Testbed = l.options.Testbed.Name()
	}
	if !l.hasBegun() {
		s.Pace = stats.Pace{Speed: s.Pace.Speed} // Its counters start again at time 0, and must not go back.
	}
	s.Host = l.describeHost(s)
	l.published.Store(&publication{snapshot: s})
	return s
}

// rssi returns the level at which a station hears an AP's beacons, to a hundredth
// of a dB, as processors differ in the last bit of a logarithm.
func (l *Lab) rssi(station, ap radio.NodeID) frames.DBm {
	level := l.network.Nodes[ap].Power.Plus(-l.air.Loss(ap, station))
	return frames.DBm(math.Round(100*float64(level)) / 100)
}

// share returns how much of the run is done, or 0 if it has no end.
func (l *Lab) share() float64 {
	switch s := l.network.Scenario; {
	case s.Triggers > 0 && l.isMeasuring():
		return min(1, float64(l.watch.total.Triggers)/float64(s.Triggers))
	case l.end != radio.Never:
		return float64(l.clock()) / float64(l.end-l.origin)
	}
	return 0
}

// Progress is how far a run has got.
type Progress struct {
	// Started is false while the run waits for its nodes.
	Started  bool
	Emulated time.Duration
	// Share runs from 0 to 1, and stays 0 in a run without an end.
	Share float64
	// Speed is what was achieved over the last second or so.
	Speed float64
}

// Progress is cheap: unlike Snapshot, it does not disturb the run.
func (l *Lab) Progress() Progress { return valueOr(l.progress.Load(), Progress{}) }

func (l *Lab) noteProgress() {
	now := time.Duration(l.air.Now())
	l.progress.Store(&Progress{Started: true, Emulated: now, Share: l.share(), Speed: l.pace.achieved})
}
