package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium/radio"
)

// maxStep ends a step in which no exchange happens.
const maxStep = time.Second

// ErrFinished is the answer to a command for a run that is over.
var ErrFinished = errors.New("the run has finished")

// ErrNoSuchFault is the answer to clearing a fault that is not listed.
var ErrNoSuchFault = errors.New("there is no such fault")

// request is work for the run's goroutine. An error from it ends the run.
type request struct {
	work func() error
	done chan struct{}
}

// do has the run's goroutine carry out work between two steps. The snapshot is
// out of date afterwards.
func (l *Lab) do(ctx context.Context, work func() error) error {
	err := ErrFinished // It stands if work panics.
	r := request{done: make(chan struct{}), work: func() error {
		l.published.Store(&publication{snapshot: l.published.Load().snapshot})
		err = work()
		return err
	}}
	select {
	case l.requests <- r:
	case <-l.finished:
		return ErrFinished
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case <-r.done:
	case <-l.finished:
	}
	select {
	case <-r.done:
		return err
	default: // The run was given up in the middle of the work.
		return ErrFinished
	}
}

// stepAfterChange follows work that makes the result depend on more than the
// scenario. With the step, the change shows even while the run is paused.
func (l *Lab) stepAfterChange() error {
	l.repeatable = false
	return l.advance(l.air.Now() + 1)
}

func (l *Lab) serve(r request, next radio.Time) error {
	defer close(r.done)
	if err := l.catchUpWithWall(next); err != nil {
		return err
	}
	return r.work()
}

// Network returns the run's layout, which nobody may change.
func (l *Lab) Network() *Network { return l.network }

// Finished is closed when Run returns.
func (l *Lab) Finished() <-chan struct{} { return l.finished }

// Pause stops emulated time.
func (l *Lab) Pause(ctx context.Context) error {
	return l.do(ctx, func() error {
		l.state = "paused"
		return nil
	})
}

// Resume lets it go on.
func (l *Lab) Resume(ctx context.Context) error {
	return l.do(ctx, func() error {
		l.state = "running"
		l.pace.anchor(time.Now(), l.air.Now())
		return nil
	})
}

// Steps pauses the run after count exchanges, or as many as it has left. An exchange is a trigger
// with its answers and BlockAck, or a single-user frame with its acknowledgement or its loss.
func (l *Lab) Steps(ctx context.Context, count int) error {
	// One request takes few of them, so that the run can be stopped and watched in between.
	const perRequest = 64
	for over := false; count > 0 && !over; count -= perRequest {
		exchanges := min(count, perRequest)
		err := l.do(ctx, func() (err error) {
			l.state, l.pace.lag = "paused", 0
			for ; exchanges > 0 && err == nil; exchanges-- {
				err = l.finishExchange()
			}
			over = l.air.Now() >= l.end
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *Lab) finishExchange() error {
	l.watch.exchangeEnd = l.air.Now().Add(maxStep)
	for l.air.Now() < min(l.watch.exchangeEnd, l.end) {
		if err := l.advance(min(l.next(), l.watch.exchangeEnd)); err != nil {
			return err
		}
	}
	return nil
}

// SetSpeed changes the pace from now on.
func (l *Lab) SetSpeed(ctx context.Context, speed config.Speed) error {
	return l.do(ctx, func() error {
		l.pace.speed = speed
		l.pace.anchor(time.Now(), l.air.Now())
		return nil
	})
}

// AddFault takes a valid fault. If its time has passed, it begins now. One of kind
// set is refused unless it could begin now.
func (l *Lab) AddFault(ctx context.Context, spec config.Fault) (added stats.Fault, err error) {
	var refusal error
	err = l.do(ctx, func() error {
		if spec.Kind == "set" {
			var during scenario.Live
			during, refusal = l.live.With(scenario.ForGood, spec.Change())
			if refusal != nil {
				return nil
			}
			l.warnOf(during, spec.Change())
		}
		if spec.FromNow {
			spec.At, spec.FromNow = spec.At+l.clock(), false
		}
		spec.At = max(spec.At, l.clock())
		f := l.faults.add(spec, true)
		if err := l.applyFaults(); err != nil {
			return err
		}
		added = f.Fault
		return l.stepAfterChange()
	})
	return added, cmp.Or(err, refusal)
}

// ClearFault ends the fault with an id, or calls it off. Id 0 clears them all.
func (l *Lab) ClearFault(ctx context.Context, id int) error {
	meant, found := func(f *fault) bool { return id == 0 || f.ID == id }, id == 0
	err := l.do(ctx, func() error {
		for _, f := range slices.Clone(l.faults.all) {
			found = found || meant(f)
			if !meant(f) || f.State == "ended" {
				continue
			}
			if err := l.cutShort(f); err != nil {
				return err
			}
		}
		return l.applyFaults()
	})
	if err == nil && !found {
		return fmt.Errorf("%w: %d", ErrNoSuchFault, id)
	}
	return err
}

// Set makes changes of live keys for good: all of them, or none if one is refused.
func (l *Lab) Set(ctx context.Context, changes ...config.Change) error {
	var refusal error
	err := l.do(ctx, func() error {
		refusal = l.changeForGood(changes)
		if refusal != nil {
			return nil
		}
		l.noteChoices(changes)
		return l.stepAfterChange()
	})
	return cmp.Or(err, refusal)
}
