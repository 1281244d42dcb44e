//go:build linux

package main

import (
	"path/filepath"
	"slices"
)

// The measurements here are ratios of CPU time, which a busy machine disturbs less than the wall clock.

// work is a run, with its name in the table.
type work struct {
	name string
	args []string
}

func inOneProcess(name, scenario string, sets ...string) work {
	return work{name, runArgs(scenario, append([]string{"processes=none"}, sets...)...)}
}

func (b *bench) scenario(name string) string { return filepath.Join(b.scenarios, name+".yaml") }

// againstRelease runs some work with both binaries, whose goodputs must agree.
func (b *bench) againstRelease(w work) (now, released *outcome, err error) {
	released, now, err = b.around(longRunOf(b.released, w.args), b.runOf(b.axlab, w.args))
	if err != nil {
		return nil, nil, err
	}
	return now, released, now.agreesWith(released, w.name+", in the release")
}

func (b *bench) manyCells() (figures []figure, err error) {
	for _, w := range []struct {
		work
		target float64
	}{
		{inOneProcess("`dual-cst`, 100 APs and 300 users", "dual-cst", "stations.count=300"), 5},
		{inOneProcess("strip: 100 cells, 500 saturated stations", b.scenario("strip")), 10},
		{inOneProcess("campus: 100 cells, 19,900 stations", b.scenario("campus")), 20},
	} {
		now, released, err := b.againstRelease(w.work)
		if err != nil {
			return nil, err
		}
		figures = append(figures,
			figure{name: w.name, unit: "x the release", value: released.cpu / now.cpu, atLeast: w.target},
			figure{name: "the same", unit: "x real time", value: now.speed()},
			figure{name: "the same: peak memory", unit: "MB", value: now.peakMB})
	}
	return figures, nil
}

// growth compares networks with others a tenth of their size.
func (b *bench) growth() (figures []figure, err error) {
	tenCells := []string{"area.width=300", "aps.count=10", "stations.count=50"}
	crowd, tenth := []string{"stations.count=2000"}, []string{"stations.count=200"}
	for _, w := range []struct {
		name, scenario string
		large, small   []string
		target         float64
	}{
		{"strip: 100 cells against 10, for 0.2 s", b.scenario("strip"), nil, tenCells, 20},
		{"the same for 1 s", b.scenario("strip"), []string{"duration=1s"}, tenCells, 20},
		{"the same on `wifi6`, for 0.5 s", b.scenario("strip-wifi6"), nil, tenCells, 20},
		{"`dcf-11a`: 2,000 stations against 200", "dcf-11a", crowd, tenth, 15},
		{"the same on `wifi6`", "wifi6", crowd, tenth, 15},
	} {
		large, small, err := b.around(longRunOf(b.axlab, inOneProcess("", w.scenario, w.large...).args),
			b.runOf(b.axlab, inOneProcess("", w.scenario, slices.Concat(w.large, w.small)...).args))
		if err != nil {
			return nil, err
		}
		figures = append(figures, figure{name: w.name, unit: "x", value: large.cpu / small.cpu, atMost: w.target})
	}
	return figures, nil
}

// oneCell repeats the work of the other measurements with the release, to show what has become slower.
func (b *bench) oneCell() (figures []figure, err error) {
	for _, w := range []work{
		inOneProcess("`dcf-11a`, 50 stations, `none`", "dcf-11a", "stations.count=50", "duration=20s"),
		{"the same, a process for each node", runArgs("dcf-11a", "stations.count=50", "processes=each", "duration=2s")},
		inOneProcess("`uora`, 100 stations, `none`", "uora", "stations.count=100", "duration=100s"),
		{"the same, a process for each node", runArgs("uora", "stations.count=100", "duration=5s")},
		inOneProcess("`uora`, 2,000 stations, `none`", "uora", "stations.count=2000", "duration=10s"),
		{"`uora`, 2,007 stations in 2 processes", runArgs("uora", "stations.count=2007", "duration=5s", "processes=2")},
	} {
		now, released, err := b.againstRelease(w)
		if err != nil {
			return nil, err
		}
		figures = append(figures,
			figure{name: w.name, unit: "x the release's", value: now.cpu / released.cpu, atMost: 1.05})
	}
	return figures, nil
}
