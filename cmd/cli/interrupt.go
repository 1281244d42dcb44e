package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// echoWindow is how long further signals count as the first one. Wrappers such
// as timeout(1) signal both a process and its group.
const echoWindow = 200 * time.Millisecond

// interruptible returns a context that Ctrl-C or SIGTERM cancels. A second
// signal exits at once, and the nodes then notice by themselves.
func (a *app) interruptible(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	signals, stopped := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		var first time.Time
		for {
			select {
			case <-stopped:
				return
			case <-signals:
			}
			if first.IsZero() {
				first = time.Now()
				cancel()
				a.log.Info().Msg("stopping; Ctrl-C again quits at once")
			} else if time.Since(first) > echoWindow {
				fmt.Fprintln(a.stderr, "axlab: quit before the end")
				os.Exit(1)
			}
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(stopped)
		cancel()
	}
}
