package lab

import (
	"context"
	"time"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium/radio"
)

const (
	// A step that is due within minSleep is taken at once: a sleep would overshoot
	// by more.
	minSleep = 100 * time.Microsecond
	// A run without ports keeps this far ahead of the wall clock, so that a short
	// stall of the host leaves it on time.
	headStart = 2 * time.Millisecond
	// maxSleep keeps progress and the capture moving in slow motion.
	maxSleep = 200 * time.Millisecond
	// maxLag is how late a run may be before it stops trying to catch up.
	maxLag = 250 * time.Millisecond
)

// pacer maps emulated time to wall time from a fixed origin, so that errors do
// not add up. A slow host makes a run without ports late, never different.
type pacer struct {
	speed          config.Speed
	lead           time.Duration
	began, ended   time.Time
	wallOrigin     time.Time
	emulatedOrigin radio.Time
	alarm          alarm
	// wakeBy is when the last sleep was to end.
	wakeBy time.Time

	lag, maxLag, slipped time.Duration
	triggerLag           stats.Histogram

	// The achieved speed is measured between samples about a second apart.
	sampledWall     time.Time
	sampledEmulated radio.Time
	achieved        float64
}

func (p *pacer) start(wall time.Time, now radio.Time) {
	p.began, p.sampledWall, p.sampledEmulated = wall, wall, now
	p.maxLag, p.slipped, p.wakeBy, p.triggerLag = 0, 0, time.Time{}, stats.Histogram{}
	p.anchor(wall, now)
}

func (p *pacer) stop(wall time.Time) {
	p.ended = wall
	p.alarm.stop()
}

// anchor takes a new origin.
func (p *pacer) anchor(wall time.Time, now radio.Time) { p.wallOrigin, p.emulatedOrigin = wall, now }

// wait returns how long it is until an emulated time is due, up to maxSleep. If
// that time is past, it notes the lag.
func (p *pacer) wait(wall time.Time, at radio.Time) time.Duration {
	switch {
	case at == radio.Never:
		return maxSleep
	case p.speed == config.MaxSpeed:
		p.lag = 0
		return 0
	}
	ahead := p.ahead(wall, at)
	if ahead >= 0 {
		p.lag = 0
		return time.Duration(min(ahead, float64(maxSleep)))
	}
	p.lag = time.Duration(-ahead)
	p.maxLag = max(p.maxLag, p.lag)
	if p.lag > maxLag {
		p.slipped += p.lag
		p.anchor(wall, at)
	}
	return 0
}

// ahead returns the nanoseconds until an emulated time is due, at any speed but max.
func (p *pacer) ahead(wall time.Time, at radio.Time) float64 {
	return float64(at-p.emulatedOrigin)/float64(p.speed) - float64(wall.Sub(p.wallOrigin))
}

// overslept returns, once, how long ago the last sleep should have ended. That
// shows a stall even in a run that has no step to be late for.
func (p *pacer) overslept(wall time.Time) (late time.Duration) {
	if !p.wakeBy.IsZero() {
		late, p.wakeBy = wall.Sub(p.wakeBy), time.Time{}
	}
	return late
}

// emulated returns the emulated time that is due at a wall time.
func (p *pacer) emulated(wall time.Time) radio.Time {
	return p.emulatedOrigin + radio.Time(min(float64(wall.Sub(p.wallOrigin))*float64(p.speed), float64(radio.Never/2)))
}

func (p *pacer) sample(wall time.Time, now radio.Time) {
	if passed := wall.Sub(p.sampledWall); passed >= time.Second || p.sampledEmulated == 0 && passed > 0 {
		p.achieved = float64(now-p.sampledEmulated) / float64(passed)
		p.sampledWall, p.sampledEmulated = wall, now
	}
}

func (p *pacer) describe(wall time.Time) stats.Pace {
	pace := stats.Pace{
		Speed: p.speed, Achieved: p.achieved, Lag: p.lag, MaxLag: p.maxLag, Slipped: p.slipped,
		TriggerLag: p.triggerLag,
	}
	if !p.ended.IsZero() {
		wall = p.ended
	}
	if !p.began.IsZero() {
		pace.Wall = wall.Sub(p.began)
	}
	return pace
}

// attend waits until the step at next is due, and reports whether it is. It
// returns sooner to deal with anything from outside.
func (l *Lab) attend(ctx context.Context, next radio.Time) (ready bool, err error) {
	wall := time.Now()
	l.pace.sample(wall, l.air.Now())
	l.noteProgress()
	l.watch.capture.keepUp(l.air, wall)
	l.book.keepUp(wall)
	l.noteStanding(wall)
	wait := maxSleep
	if l.state != "paused" {
		wait = l.pace.wait(wall, next)
		l.noteLateness(max(l.pace.lag, l.pace.overslept(wall)), next)
	} else {
		l.endLateInterval(wall)
	}
	if wait < maxSleep && next < l.end {
		wait -= l.pace.lead
	}
	notices := l.fleet.Notices()
	if wait < minSleep {
		select {
		case r := <-l.requests:
			return false, l.serve(r, next)
		case n := <-notices:
			return false, l.notice(n, next)
		default:
			return true, nil
		}
	}
	l.fleet.Rest()
	l.pace.wakeBy = wall.Add(wait)
	select {
	case r := <-l.requests:
		return false, l.serve(r, next)
	case n := <-notices:
		return false, l.notice(n, next)
	case <-ctx.Done():
	case <-l.pace.alarm.after(wait):
	}
	if wait == maxSleep {
		err = l.catchUpWithWall(next)
	}
	return false, err
}

// catchUpWithWall moves the clock over the quiet time that has been slept
// through, so that what comes from outside is stamped as it arrives.
func (l *Lab) catchUpWithWall(next radio.Time) error {
	if to := min(l.pace.emulated(time.Now()), next-1); l.state == "running" && to > l.air.Now() {
		return l.step(to)
	}
	return nil
}

func (l *Lab) notice(n nodeproc.Notice, next radio.Time) error {
	if err := l.catchUpWithWall(next); err != nil {
		return err
	}
	switch health := l.nodes[n.Node].health; {
	case n.Kind == nodeproc.HasInput && health == up:
		l.repeatable = false
		l.inputs.waiting = append(l.inputs.waiting, n.Node)
	case n.Kind == nodeproc.Lost:
		l.lose(n.Node)
	case n.Kind == nodeproc.Rejoined && health != killed:
		l.lose(n.Node)
		l.options.Log.Info().Str("node", l.network.Nodes[n.Node].Name).Msg("node rejoined")
		if err := l.startAfresh(n.Node); err != nil {
			return err
		}
		return l.reconcile(n.Node)
	}
	return nil
}
