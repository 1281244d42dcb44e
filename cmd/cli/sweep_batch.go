package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/axlab/axlab/internal/research/store"
	"github.com/axlab/axlab/internal/research/sweep"
)

// batchFlags are the flags of the commands that make many runs.
type batchFlags struct {
	*app
	out  string
	jobs int
}

func (a *app) addBatchFlags(cmd *cobra.Command) *batchFlags {
	b := &batchFlags{app: a}
	cmd.Flags().StringVar(&b.out, "out", "", "keep the results in `DIR`")
	cmd.Flags().IntVar(&b.jobs, "jobs", 0, "make `N` runs at once (default: one for each core)")
	return b
}

func (b *batchFlags) options() (sweep.Options, error) {
	switch {
	case b.out == "":
		return sweep.Options{}, usagef("name a folder for the results with --out")
	case b.jobs < 0:
		return sweep.Options{}, usagef("--jobs takes a number from 1 up, not %d", b.jobs)
	}
	return sweep.Options{Jobs: b.jobs, Log: b.log}, nil
}

// batchError words an interruption, and makes a refused folder a usage error.
func (a *app) batchError(err error) error {
	a.stderr.clearBar()
	if errors.Is(err, context.Canceled) {
		return errors.New("stopped before the end; the same command goes on from here")
	}
	return refusalAsUsage(err)
}

// refusalAsUsage makes an output that may not be written a usage error.
func refusalAsUsage(err error) error {
	if _, refused := errors.AsType[store.Refusal](err); refused {
		return usageError{err}
	}
	return err
}

// timeLeft rounds an estimate to what it can claim to know.
func timeLeft(left time.Duration) string {
	switch {
	case left < 90*time.Second:
		return fmt.Sprintf("%.0f s", math.Ceil(left.Seconds()))
	case left < 90*time.Minute:
		return fmt.Sprintf("%.0f min", left.Minutes())
	}
	return fmt.Sprintf("%.1f h", left.Hours())
}

// batchProgress shows how far a sweep is: with a bar on a terminal, and otherwise
// with log lines that grow rarer, from one in 2 s to one a minute.
func (a *app) batchProgress(prefix string) func(sweep.Progress) {
	if a.log.GetLevel() > zerolog.InfoLevel {
		return nil
	}
	drawBar := newBar()
	logged, quiet := time.Now(), 2*time.Second
	return func(p sweep.Progress) {
		text := fmt.Sprintf("%s%d of %s", prefix, p.Done, counted(p.Total, "run"))
		if p.Left > 0 {
			text += ", about " + timeLeft(p.Left) + " left"
		}
		if a.stderr.terminal {
			a.stderr.showBar(drawBar(float64(p.Done)/float64(max(p.Total, 1)), text))
		} else if time.Since(logged) >= quiet {
			logged, quiet = time.Now(), min(2*quiet, time.Minute)
			a.log.Info().Msg(text)
		}
	}
}
