package lab_test

import (
	"context"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/run/lab"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/internal/serve"
)

func startEndless(t *testing.T, name string, paused bool) *lab.Lab {
	sets := []string{"duration=forever", "warmup=0", "triggers=0", "speed=max", "processes=none"}
	s, err := scenario.Load(name, sets, nil)
	if err != nil {
		t.Fatal(err)
	}
	session, err := serve.Start(s, serve.Options{Listen: serve.ListenOff, Paused: paused, Log: zerolog.Nop()})
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	go session.Run(ctx)
	t.Cleanup(func() {
		stop()
		<-session.Lab.Finished()
	})
	return session.Lab
}

func TestHoldStopsTheClockAndServesCommands(t *testing.T) {
	l := startEndless(t, "papers", false)
	err := l.Hold(t.Context(), func(held *stats.Snapshot) {
		time.Sleep(20 * time.Millisecond)
		now, err := l.RunTo(t.Context(), 0)
		if err != nil || now.Emulated != held.Emulated || now.State != "running" {
			t.Errorf("held at %v, the run is at %+v: %v", held.Emulated, now, err)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestExchangeBeforeUndoesAStep(t *testing.T) {
	for _, name := range []string{"uora", "dcacp", "dcf-backoff", "two-aps", "svc-multicast"} {
		l := startEndless(t, name, true)
		var before time.Duration
		for range 200 {
			if err := l.Steps(t.Context(), 1); err != nil {
				t.Fatal(err)
			}
			now, _ := l.RunTo(t.Context(), 0)
			if now.ExchangeBefore != before {
				t.Fatalf("%s: a step went from %v to %v, and back to %v",
					name, before, now.Emulated, now.ExchangeBefore)
			}
			before = now.Emulated
		}
	}
}
