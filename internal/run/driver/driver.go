// Package driver drives the nodes of one process: it hands them their events,
// runs their timers in between, and holds them to their promises.
package driver

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// ErrBrokenPromise marks a node that tried to act in the past.
var ErrBrokenPromise = errors.New("broken promise")

// Builder makes a node, at the start and again after each restart.
type Builder func(cfg *config.Node, restarts int) radio.Node

// Runner drives one node.
type Runner struct {
	cfg   *config.Node
	build Builder
	port  Port
	// noCarrier says that the port is a station's, which has no AP.
	noCarrier bool
	node      radio.Node
	timer     radio.Time
	// tick is the Timer event, kept here so that it is not allocated each time.
	tick radio.Event
}

// NewRunner prepares a node, which is built on its Start event. port may be nil.
func NewRunner(cfg *config.Node, build Builder, port Port) *Runner {
	return &Runner{cfg: cfg, build: build, port: port, timer: radio.Never, tick: radio.Event{Kind: radio.Timer}}
}

// Answer brings the node up to now, and fills in call.Answer.
func (r *Runner) Answer(now radio.Time, call *radio.Call) error {
	out := &call.Answer
	out.Reset()
	for i := range call.Events {
		ev := &call.Events[i]
		if err := r.handle(ev, now, out); err != nil {
			return err
		}
		if ev.At < now && acted(out) {
			return r.broken(ev.At, now)
		}
	}
	if r.node == nil {
		return fmt.Errorf("%s was called before its start", r.cfg.Name)
	}
	if err := r.runTimers(now, now, out); err != nil {
		return err
	}
	if out.Err != nil {
		return fmt.Errorf("%s: %w", r.cfg.Name, out.Err)
	}
	out.Timer = r.timer
	out.Promise = r.node.Promise()
	if call.Sync {
		status := r.node.Status()
		out.Status = &status
	}
	if r.port != nil {
		r.flushPort(call)
	}
	return nil
}

// handle gives the node an event, after the timers that come before it.
func (r *Runner) handle(ev *radio.Event, now radio.Time, out *radio.Answer) error {
	switch {
	case ev.Kind == radio.Start:
		r.node, r.timer = r.build(r.cfg, ev.Detail.Restarts), radio.Never
		if r.cfg.Traced {
			r.node = traced{r.node}
		}
	case r.node == nil:
		return fmt.Errorf("%s got an event before its start", r.cfg.Name)
	case ev.Kind == radio.Resume:
		r.timer = max(r.timer, ev.At)
	}
	if r.port != nil {
		r.servePort(ev, out)
	}
	if err := r.runTimers(ev.At-1, now, out); err != nil {
		return err
	}
	r.timer = r.node.Handle(ev, out)
	return nil
}

// traced puts the time on a node's reports.
type traced struct{ radio.Node }

func (t traced) Handle(ev *radio.Event, out *radio.Answer) radio.Time {
	before := len(out.Reports)
	timer := t.Node.Handle(ev, out)
	for i := before; i < len(out.Reports); i++ {
		report := &out.Reports[i]
		if report.Trace == nil {
			report.Trace = &radio.Trace{}
		}
		// A transmission and a delayed packet have a time of their own.
		report.Trace.At = cmp.Or(report.Trace.At, ev.At)
	}
	return timer
}

// runTimers fires the node's timers up to and including limit.
func (r *Runner) runTimers(limit, now radio.Time, out *radio.Answer) error {
	for r.timer <= limit {
		r.tick.At = r.timer
		r.timer = r.node.Handle(&r.tick, out)
		if r.tick.At < now && acted(out) {
			return r.broken(r.tick.At, now)
		}
		if r.timer <= r.tick.At {
			return fmt.Errorf("%s set a timer for %v at %v", r.cfg.Name, r.timer, r.tick.At)
		}
	}
	return nil
}

func acted(out *radio.Answer) bool {
	return len(out.Transmissions) > 0 || out.Tuning != nil || out.Sounding != nil || out.Sensing != nil
}

func (r *Runner) broken(at, now radio.Time) error {
	return fmt.Errorf("%w: %s acted at %v, and had promised to sleep until %v", ErrBrokenPromise, r.cfg.Name, at, now)
}
