package cli

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/research/chart"
	"github.com/axlab/axlab/internal/research/sweep"
)

func sweepCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep [SCENARIO] --vary KEY=VALUES... --out DIR",
		Short: "Run a scenario over many settings and seeds, for tables and plots",
		Long: `Sweep runs every combination of the varied values with each seed, on all cores,
and writes CSV tables with 95% intervals, and plots. Each run is saved as it
ends, so the same command goes on where it stopped.`,
		Example: `  axlab sweep uora --vary stations.count=10:100:10 --seeds 5 --out load
  axlab sweep dcacp --vary access.scheme=mora,dcacp --vary stations.count=10,50,100 --out mimo
  axlab sweep uora --vary stations.count=10:100:10 --shard 1/4 --out part1`,
		Args: oneScenario,
	}
	flags := a.addScenarioFlags(cmd, "seed", "duration")
	cmd.Flags().Lookup("seed").Usage = "count the seeds up from `N`"
	cmd.Flags().Lookup("duration").Usage = "measure this much emulated `TIME` in each run"
	var spec sweep.Spec
	vary := cmd.Flags().StringArray("vary", nil,
		"try each of `KEY=VALUES`: a list a,b,c or a range FROM:TO:STEP; repeatable")
	cmd.Flags().IntVar(&spec.Seeds, "seeds", 5, "run each combination with `N` seeds")
	cmd.Flags().DurationVar(&spec.Window, "timeline", 0, "also record each run in steps of this emulated `TIME`")
	shard := cmd.Flags().String("shard", "", "make only part `I/N` of the runs, for 'axlab sweep merge'")
	cmd.Flags().BoolVar(&spec.PerStation, "per-station", false, "also keep each station's figures, in per-station.csv")
	lookOf := addLookFlags(cmd)
	var line lifeline
	addLifelineFlag(cmd, &line)
	page := a.addPlotFlags(cmd)
	batch := a.addBatchFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := batch.options()
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("shard") {
			options.Shard, err = sweep.ParseShard(*shard)
			if err != nil {
				return usageError{err}
			}
		}
		spec.Set = flags.sets()
		plan, err := a.planSweep(spec, args, *vary)
		if err != nil {
			return err
		}
		look, err := lookOf(&plan.Spec)
		if err != nil {
			return err
		}
		a.warn(sweep.Warnings(plan))
		ctx, stop := a.interruptible(cmd.Context())
		defer stop()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		line.watch(cancel)
		a.log.Info().Msgf("sweeping %s: %s with %s",
			plan.Scenario, counted(plan.Points(), "point"), counted(plan.Seeds, "seed"))
		options.Progress = a.batchProgress("")
		finish := func(d *sweep.Data) error { return a.finishSweep(d, batch.out, look, *page) }
		return a.batchError(plan.Run(ctx, batch.out, options, finish))
	}
	cmd.AddCommand(mergeCommand(a))
	return cmd
}

func (a *app) planSweep(spec sweep.Spec, args, vary []string) (*sweep.Plan, error) {
	src, err := scenario.Open(strings.Join(args, ""))
	if err != nil {
		return nil, err
	}
	spec.Scenario, spec.Source = src.Name, src.Text
	for _, text := range vary {
		axis, err := sweep.ParseAxis(text)
		if err != nil {
			return nil, usagef("--vary %s: %w", text, err)
		}
		spec.Axes = append(spec.Axes, axis)
	}
	for _, set := range spec.Set {
		if key, _, _ := strings.Cut(set, "="); spec.Axis(strings.TrimSpace(key)) >= 0 {
			return nil, usagef("%s is both set and varied", key)
		}
	}
	plan, err := sweep.NewPlan(spec, a.schemes)
	if err != nil {
		return nil, usageError{err}
	}
	return plan, nil
}

func mergeCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge DIR... --out DIR",
		Short: "Join the shards of a sweep, and name any run that is missing",
		Long: `Merge copies the runs of a sweep's shards into one folder, and writes the tables
and plots. It runs nothing, so it also redraws a single folder in place.`,
		Example: "  axlab sweep merge part1 part2 part3 part4 --out load\n" +
			"  axlab sweep merge mimo --out mimo --x access.scheme",
	}
	out := cmd.Flags().String("out", "", "put the whole sweep in `DIR`")
	lookOf := addLookFlags(cmd)
	page := a.addPlotFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, dirs []string) error {
		if len(dirs) == 0 || *out == "" {
			return usagef("name the shards' folders, and with --out the folder for the whole")
		}
		return a.batchError(sweep.Merge(*out, dirs, a.schemes, a.log, func(d *sweep.Data) error {
			look, err := lookOf(&d.Spec)
			if err != nil {
				return err
			}
			if err := a.finishSweep(d, *out, look, *page); err != nil || d.Done() == d.Size() {
				return err
			}
			return fmt.Errorf("%s of %d missing:\n%s\n"+
				"Merge the other shards too, or run the sweep's command without --shard and with --out %s",
				counted(d.Size()-d.Done(), "run"), d.Size(), d.Missing(), *out)
		}))
	}
	return cmd
}

// finishSweep writes the tables of the runs so far. Plots and the printed summary
// wait for a whole sweep, so that a part is never taken for it.
func (a *app) finishSweep(d *sweep.Data, dir string, look sweep.Look, page chart.Page) error {
	a.stderr.clearBar()
	if err := d.WriteTables(dir); err != nil {
		return err
	}
	if d.Done() < d.Size() {
		a.log.Info().Msgf("%s holds %d of the sweep's %s", dir, d.Done(), counted(d.Size(), "run"))
		return nil
	}
	drawn, leftOut, err := d.WritePlots(dir, look, page)
	if err != nil {
		return err
	}
	if leftOut > 0 {
		a.log.Warn().Msgf("there are too many curves, so %s left out; the tables hold everything",
			counted(leftOut, "plot"))
	}
	a.log.Info().Msgf("%s holds runs.csv, summary.csv and %s", dir, counted(drawn, "plot"))
	return a.printSweep(d)
}

// printSweep prints a table of the first few metrics, with their 95% intervals.
func (a *app) printSweep(d *sweep.Data) error {
	metrics := d.Measured()
	metrics = metrics[:min(len(metrics), 3)]
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	var row []string
	for _, axis := range d.Axes {
		row = append(row, axis.Key)
	}
	for _, m := range metrics {
		row = append(row, m.Name)
	}
	fmt.Fprintln(table, strings.Join(row, "\t"))
	for point := range d.Points() {
		row = d.Values(point)
		for _, m := range metrics {
			row = append(row, sweep.EstimateOf(d.Samples(point, m)).String())
		}
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	return table.Flush()
}
