package testbed

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/axlab/axlab/internal/run/logbook"
	"github.com/axlab/axlab/internal/serve"
	"github.com/axlab/axlab/internal/serve/control"
)

// serveControl gives the lab's owner the control API on a socket in the lab's folder, which every
// namespace can reach. The routes of this file are only there.
func (d *daemon) serveControl(run *serve.Session) (*http.Server, error) {
	listener, err := d.listen(controlFile, 0o600)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle(control.Prefix, control.Handler(run.Lab))
	handle := func(route string, act control.Action) { mux.Handle("POST "+control.Prefix+route, act) }
	handle("begin", func(r *http.Request, _ []byte) (any, error) {
		d.outcomeLock.Lock()
		defer d.outcomeLock.Unlock()
		if err := run.Lab.Begin(r.Context()); err != nil {
			return nil, err
		}
		return nil, d.saveOutcome(Outcome{Unfinished: true})
	})
	handle("clock", func(r *http.Request, _ []byte) (any, error) { return run.Lab.Clock(r.Context()) })
	handle("note", func(r *http.Request, body []byte) (any, error) {
		var e logbook.Event
		if err := json.Unmarshal(body, &e); err != nil {
			return nil, err
		}
		return nil, run.Lab.Note(r.Context(), e)
	})
	const longestBody = 64 << 10
	server := &http.Server{Handler: http.MaxBytesHandler(mux, longestBody)}
	go server.Serve(listener)
	return server, nil
}

// Begin makes this instant the lab's time 0, and returns when the faults of that time hold.
func (s *Started) Begin(ctx context.Context) error {
	_, err := s.ownClient().Call(ctx, http.MethodPost, "begin", nil)
	return err
}

// IsRunning asks the lab whether its run is still going on.
func (s *Started) IsRunning() bool { return s.Await(context.Background(), 0) == nil }

// Await returns when the lab's clock has reached a time, and the faults up to then hold.
func (s *Started) Await(ctx context.Context, at time.Duration) error {
	for {
		answer, err := s.ownClient().Call(ctx, http.MethodPost, "clock", nil)
		if err != nil {
			return err
		}
		var now time.Duration
		if err := json.Unmarshal(answer, &now); err != nil || now >= at {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(at-now, time.Second)):
		}
	}
}

// Note adds to the lab's events, unless the lab has ended.
func (s *Started) Note(ctx context.Context, e logbook.Event) {
	if text, err := json.Marshal(e); err == nil {
		_, _ = s.ownClient().Call(ctx, http.MethodPost, "note", text)
	}
}
