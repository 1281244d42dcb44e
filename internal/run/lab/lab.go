// Package lab runs a scenario: it steps the medium and the fleet together, keeps
// pace with the wall clock, applies faults and commands, and keeps the accounts.
package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/run/capture"
	"github.com/axlab/axlab/internal/run/driver"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium"
	"github.com/axlab/axlab/medium/air"
	"github.com/axlab/axlab/medium/radio"
)

// stepsPerLook is how many steps an unpaced run takes between looks at the
// outside world.
const stepsPerLook = 64

// Options are what a run does beside its result. None of them changes that.
type Options struct {
	Log zerolog.Logger
	// Capture, if set, gets every transmission in order of start.
	Capture *capture.Writer
	// Events and Packets, if set, get the run's events and packets as they come. For
	// Packets, the network's nodes must be traced. The writers must keep their own errors.
	Events, Packets io.Writer
	// Testbed, if set, makes the schedule wait for Begin.
	Testbed Testbed
	// SnapshotEvery is how old, in wall time, a snapshot may be before Snapshot
	// makes a new one.
	SnapshotEvery time.Duration
	// Observer is called from the run's goroutine, and must not block it.
	Observer medium.Observer
	// Paused makes the run wait at time 0.
	Paused bool
	// WithoutIndex is medium.Config's, for tests.
	WithoutIndex bool
}

// Lab is one run. Run is called once; the other exported methods may be called
// from any goroutine.
type Lab struct {
	network *Network
	fleet   nodeproc.Fleet
	options Options
	air     *medium.Medium
	ledger  *stats.Ledger
	watch   watcher
	pace    pacer
	inputs  inputs
	ports   portWatch
	host    hostWatch
	book    book

	// origin is time 0 of the scenario's schedule, or Never while a testbed is getting ready.
	origin radio.Time
	// The marks are the times at which the lab itself has something to do.
	warmupEnd, end, nextMove radio.Time
	measuredFrom             radio.Time
	routes                   []route
	faults                   faultList
	// scanned are the channels that stations scan, once a fault has added to them.
	scanned   []frames.Channel
	downlinks map[radio.NodeID]downlinkRoute

	nodes       []nodeState
	lost        []string
	losses      int64
	live        liveKeys
	choices     atomic.Pointer[Choices]
	reviewed    reviewedChanges
	steering    steering
	triggerWait triggerWait
	repeatable  bool
	state       string

	requests  chan request
	finished  chan struct{}
	published atomic.Pointer[publication]
	progress  atomic.Pointer[Progress]
	watchdog  driver.Watchdog
}

// New prepares a run of a network on a fleet that holds its nodes.
func New(n *Network, f nodeproc.Fleet, o Options) *Lab {
	s := n.Scenario
	l := &Lab{
		network: n, fleet: f, options: o, ledger: stats.NewLedger(len(n.Nodes), s.APs.Count),
		warmupEnd: radio.Never, end: radio.Never, nextMove: radio.Never, measuredFrom: radio.Never,
		origin: radio.Never,
		routes: slices.Clone(n.waypoints), nodes: make([]nodeState, len(n.Nodes)), live: newLiveKeys(n),
		repeatable: true, state: "starting", requests: make(chan request), finished: make(chan struct{}),
		pace: pacer{speed: s.Speed, lead: headStart}, faults: newFaultList(),
		downlinks: firstRoutes(n), triggerWait: newTriggerWait(n),
	}
	l.steering.next = radio.Never
	l.choices.Store(&Choices{Keys: l.live.Live})
	l.watch = newWatcher(l)
	l.air = medium.New(medium.Config{
		Config: air.Config{
			Seed: s.Seed, PHY: s.PHY, Channel: s.Channel, Site: n.site, Positions: n.Positions,
			BSSs: n.bsss(), Antennas: s.Access.Antennas,
		},
		Promises: s.Link.Promises, WithoutIndex: o.WithoutIndex,
	}, &l.watch)
	l.openBook()
	for i := range l.nodes {
		l.nodes[i] = nodeState{health: up, active: n.Nodes[i].Member.Active}
	}
	for _, f := range s.Faults {
		l.faults.add(f, false)
	}
	if o.Testbed == nil {
		l.startSchedule(0)
	}
	l.publish()
	return l
}

// Run waits for the fleet, then runs to the scenario's end or until ctx is
// cancelled. If only the capture failed, it returns the result and the error.
//
// A stuck node does not outlast ctx for long. One in another process is lost, and
// one in this process makes Run fail with [driver.ErrStuck].
func (l *Lab) Run(ctx context.Context) (result *stats.Result, err error) {
	defer close(l.finished)
	defer context.AfterFunc(ctx, l.fleet.Hurry)()
	err = l.watchdog.Run(ctx, func() (err error) {
		result, err = l.run(ctx)
		return err
	})
	if errors.Is(err, driver.ErrStuck) {
		err = fmt.Errorf("%w, at %v of emulated time, so there is no result", err, l.air.Now())
		return nil, errors.Join(err, l.watch.capture.close())
	}
	return result, err
}

func (l *Lab) run(ctx context.Context) (*stats.Result, error) {
	if err := l.fleet.Ready(ctx); err != nil {
		return nil, err
	}
	l.findPorts()
	for i := range l.nodes {
		l.air.Start(radio.NodeID(i), 0)
	}
	if !l.hasBegun() {
		l.commandAllTraffic()
	}
	l.pace.start(time.Now(), 0)
	l.state = "running"
	if l.options.Paused {
		l.state = "paused"
	}
	err := l.advance(0)
	if err == nil {
		// The first step builds the nodes, which is no reason to be late.
		l.pace.anchor(time.Now(), l.air.Now())
		err = l.loop(ctx)
	}
	if err == nil && l.steering.controller != nil && l.air.Now() >= l.end {
		err = l.consultController()
	}
	l.pace.stop(time.Now())
	// A stall may be the last thing that happened.
	l.noteLateness(l.pace.overslept(time.Now()), l.air.Now())
	if err == nil {
		err = l.sync()
	}
	l.noteStanding(time.Now())
	l.endLateInterval(time.Now())
	l.closeBook()
	l.state = "finished"
	snapshot, captureErr := l.publish(), l.watch.capture.close()
	if err != nil {
		return nil, err
	}
	result := snapshot.Result()
	result.Seed, result.TraceHash = l.network.Scenario.Seed, snapshot.TraceHash
	// To be stopped is the only end that most testbeds have.
	result.Interrupted = l.air.Now() < l.end && (l.options.Testbed == nil || !l.isEndless())
	result.SumGroups(l.network.Scenario)
	result.Warnings = append(scenario.Warnings(l.setting(), l.network.Scenario), slices.Concat(
		l.portWarnings(result.Host), l.triggerWait.warnings, l.stationWarnings(snapshot), l.reviewed.warnings)...)
	result.LostNodes = append(result.LostNodes, l.lost...)
	return result, captureErr
}

func (l *Lab) loop(ctx context.Context) error {
	for steps := 0; l.air.Now() < l.end && ctx.Err() == nil; steps++ {
		next := l.next()
		if l.pace.speed != config.MaxSpeed || l.state == "paused" || next == radio.Never || steps%stepsPerLook == 0 {
			ready, err := l.attend(ctx, next)
			if err != nil || ctx.Err() != nil {
				return err
			}
			if !ready {
				steps = -1
				continue
			}
		}
		if err := l.advance(next); err != nil {
			return err
		}
	}
	return nil
}

// next returns the next instant at which the medium or the lab has work.
func (l *Lab) next() radio.Time {
	return max(l.air.Now()+1, min(l.air.Next(), l.warmupEnd, l.end, l.nextMove, l.faults.next, l.inputs.due(),
		l.steering.next, l.triggerWait.next))
}

// advance takes one step, then does the lab's own work for that instant.
func (l *Lab) advance(to radio.Time) error {
	if err := l.stepWithInputs(to); err != nil {
		return err
	}
	if l.warmupEnd <= to {
		if err := l.restartAccounts(); err != nil {
			return err
		}
		l.ledger.RestartCounters()
		l.ledger.Tracker.Begin()
	}
	if l.nextMove <= to {
		l.moveNodes()
	}
	if l.steering.next <= to && to < l.end {
		if err := l.consultController(); err != nil {
			return err
		}
	}
	if l.faults.next <= to && to < l.end {
		if err := l.applyFaults(); err != nil {
			return err
		}
	}
	if l.triggerWait.next <= to {
		l.checkForTriggers()
	}
	return nil
}

func (l *Lab) step(to radio.Time) error { return l.call(l.air.Begin(to)) }

// sync brings every sleeper up to now, and takes its status.
func (l *Lab) sync() error { return l.call(l.air.Sync()) }

func (l *Lab) call(calls []*radio.Call) error {
	if len(calls) == 0 {
		return nil
	}
	now := l.air.Now()
	l.watchdog.Enter()
	err := l.fleet.Step(now, calls)
	l.watchdog.Leave()
	if err != nil {
		return err
	}
	if l.ports.inUse && now > 0 && l.pace.speed != config.MaxSpeed {
		// A node's process may have kept this very step waiting.
		l.noteLateness(-time.Duration(l.pace.ahead(time.Now(), now)), now)
	}
	var silent []radio.NodeID
	for _, call := range calls {
		if call.Lost {
			silent = append(silent, call.Node)
			continue
		}
		if l.ports.inUse && l.nodes[call.Node].port.exists {
			l.inputs.count(call.Answer.Reports)
			l.judgeDrops(call.Node, call.Answer.Reports)
		}
		l.ledger.Enter(call.Node, &call.Answer)
		if int(call.Node) < l.network.Scenario.APs.Count {
			l.followJoins(call.Node, call.Answer.Reports)
		} else if l.book.events != nil {
			l.noteAssociations(call.Node, call.Answer.Reports)
		}
	}
	if err := l.air.Finish(calls); err != nil {
		if bad, ok := errors.AsType[*medium.NodeError](err); ok {
			return fmt.Errorf("%s broke the radio contract: %w", l.network.Nodes[bad.Node].Name, bad.Err)
		}
		return err
	}
	for _, id := range silent {
		l.lose(id)
	}
	return nil
}
