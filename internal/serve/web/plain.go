package web

import (
	"time"

	"github.com/axlab/axlab/internal/run/stats"
)

const (
	// While nobody watches a plain run, its charts get a point this often, at the cost of
	// at most one part in unwatchedShare of the wall time, unless that means a gap over longestGap.
	unwatchedEvery = 500 * time.Millisecond
	unwatchedShare = 50
	longestGap     = 15 * time.Second
	// farewellPatience is how long the end of a plain run waits for browsers to be told.
	farewellPatience = 5 * time.Second
)

// KeepSampling fills the charts of a run outside a demo for those who come late, until it has finished.
func (p *Page) KeepSampling() {
	run := p.current.Load().runs[0].Lab
	var sampledAt time.Duration
	for wait := unwatchedEvery; ; {
		select {
		case <-run.Finished():
			return
		case <-time.After(wait):
		}
		now := run.Progress().Emulated
		if now == sampledAt {
			continue // A snapshot wakes every node, and a paused run has nothing new to chart.
		}
		sampledAt = now
		began := time.Now()
		p.sample()
		wait = min(max(unwatchedEvery, unwatchedShare*time.Since(began)), longestGap)
	}
}

// sample records a run outside a demo.
func (p *Page) sample() {
	// An older snapshot after a newer one would look like a rewind.
	p.sampling.Lock()
	defer p.sampling.Unlock()
	p.Record([]*stats.Snapshot{p.current.Load().runs[0].Lab.Snapshot()})
}

// End gives every browser the run's last state and its file, as the server is about to close.
func (p *Page) End() {
	const lookEvery = 5 * time.Millisecond
	close(p.ending)
	for began := time.Now(); p.drivers.Load()+p.watchers.Load() > 0 && time.Since(began) < farewellPatience; {
		time.Sleep(lookEvery)
	}
}
