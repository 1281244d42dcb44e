package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/axlab/axlab/internal/research/store"
	"github.com/axlab/axlab/internal/run/lab"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/internal/version"
)

// Options say how a sweep is run. None changes a result.
type Options struct {
	Shard Shard
	// BuiltinStudy says that the release wrote the sweep's settings, so that an earlier one's may stand for them.
	BuiltinStudy bool
	// Jobs is how many runs go on at once. 0 is one for each core.
	Jobs int
	Log  zerolog.Logger
	// Progress, if set, is called at the start and after each run, one call at a time.
	Progress func(Progress)
}

// Progress is how far a shard has got.
type Progress struct {
	Done, Total int
	// Left is an estimate, and 0 until a run has finished.
	Left time.Duration
}

// Run makes the runs that dir lacks, and calls finish while it still holds the
// folder. If ctx is cancelled or a run fails, finish gets the runs so far.
func (p *Plan) Run(ctx context.Context, dir string, o Options, finish func(*Data) error) error {
	p = p.asBegunIn(dir, o)
	d := &Data{Spec: p.Spec, scenarios: p.scenarios, schemes: p.schemes}
	release, err := d.claim(dir, &manifest{formatVersion, version.Own(), p.Spec})
	if err != nil {
		return err
	}
	defer release()
	d.Runs, err = p.readRuns(dir, o.Log)
	if err != nil {
		return err
	}
	// Going seed by seed makes the runs so far a fair sample of the time that the rest need.
	var todo []int
	var progress Progress
	for seed := range p.Seeds {
		for i := seed; i < len(d.Runs); i += p.Seeds {
			if !o.Shard.has(i) {
				continue
			}
			progress.Total++
			if d.Runs[i] == nil {
				todo = append(todo, i)
			}
		}
	}
	if err := p.checkSameCode(ctx, dir, d.Runs, len(todo) > 0, o.Log); err != nil {
		return err
	}
	progress.Done = progress.Total - len(todo)
	if progress.Done > 0 && len(todo) > 0 {
		o.Log.Info().Msgf("going on from %d of %d runs", progress.Done, progress.Total)
	}
	err = p.runAll(ctx, dir, d.Runs, todo, progress, o)
	return errors.Join(err, finish(d))
}

func (p *Plan) runAll(ctx context.Context, dir string, runs []*Run, todo []int, progress Progress, o Options) error {
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)))
	var mu sync.Mutex
	began, before := time.Now(), progress.Done
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	o.Progress(progress)
	for _, i := range todo {
		workers.Go(func() error {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			run, err := p.runOne(ctx, i)
			if err == nil {
				err = store.WriteJSON(runPath(dir, i), run)
			}
			if err != nil {
				return fmt.Errorf("run %s: %w", p.describe(i), err)
			}
			mu.Lock()
			defer mu.Unlock()
			runs[i] = run.withoutTimelines()
			progress.Done++
			perRun := time.Since(began) / time.Duration(progress.Done-before)
			progress.Left = perRun * time.Duration(progress.Total-progress.Done)
			o.Progress(progress)
			return nil
		})
	}
	return workers.Wait()
}

func (p *Plan) runOne(ctx context.Context, i int) (*Run, error) {
	s := *p.scenarios[i/p.Seeds]
	s.Seed = p.seed(i)
	network, err := lab.Plan(&s, p.schemes)
	if err != nil {
		return nil, err
	}
	nodes := nodeproc.NewLocal(network.Nodes, p.schemes.Build)
	l := lab.New(network, nodes, lab.Options{Log: zerolog.Nop(), Paused: p.Window > 0})
	run := &Run{Version: formatVersion, Build: build(), Edition: resultsEdition, Values: p.Values(i / p.Seeds)}
	var sampler sync.WaitGroup
	sampling, stopSampling := context.WithCancel(ctx)
	if p.Window > 0 {
		sampler.Go(func() { run.sample(sampling, l, p.Window) })
	}
	run.Result, err = runToEnd(ctx, l)
	stopSampling()
	if err != nil {
		return nil, err
	}
	sampler.Wait()
	if run.Result.Interrupted {
		return nil, context.Canceled
	}
	if p.PerStation {
		run.PerStation = run.Result.Nodes[s.APs.Count:]
	}
	run.Result.Nodes = nil
	return run, nil
}

// runToEnd turns a panic, most likely in someone's new scheme, into an error, so
// that the sweep can name the run.
func runToEnd(ctx context.Context, l *lab.Lab) (result *stats.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return l.Run(ctx)
}

// checkSameCode keeps the runs of an edited scheme from being mixed with old ones.
// For each scheme whose runs another binary made, it repeats one and compares.
// An earlier release's runs may differ if none is to be added, so that an upgrade
// does not break the command that redraws them.
func (p *Plan) checkSameCode(ctx context.Context, dir string, runs []*Run, adding bool, log zerolog.Logger) error {
	checked := map[[4]string]bool{}
	for i, old := range runs {
		if old == nil || old.Build == build() && old.Build != "" {
			continue
		}
		s := p.scenarios[i/p.Seeds]
		kind := [4]string{old.Build, s.Access.Scheme, s.Downlink.Scheduler, s.Reuse.Scheme}
		if checked[kind] {
			continue
		}
		checked[kind] = true
		again, err := p.runOne(ctx, i)
		if err != nil {
			return err
		}
		switch {
		case again.Result.TraceHash == old.Result.TraceHash:
		case old.Edition >= resultsEdition:
			return store.Refuse("%s was made by other code: the run %s now has another result. It is left alone; "+
				"give --out a new folder", dir, p.describe(i))
		case adding:
			return store.Refuse("%s was begun by an earlier release, and the run %s now has another result. "+
				"It is left alone; finish it with that release, or give --out a new folder", dir, p.describe(i))
		default:
			log.Warn().Msgf("%s was made by an earlier release, and the run %s now has another result; "+
				"its runs are kept and drawn as they are, so give --out a new folder for this release's",
				dir, p.describe(i))
			return nil
		}
	}
	return nil
}

// build is a digest of the running binary, or empty if that cannot be read.
var build = sync.OnceValue(func() string {
	path, _ := os.Executable()
	if runtime.GOOS == "linux" {
		path = "/proc/self/exe" // This stays the running binary when a new one is built.
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:8])
})
