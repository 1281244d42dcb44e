package demo

import (
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/axlab/axlab/internal/serve/control"
)

// routes puts what only a demo can do in front of the page.
func (d *Demo) routes() *http.ServeMux {
	type place struct{ Step, Button int }
	type moment struct {
		To *time.Duration `json:"to_ns"`
	}
	mux := http.NewServeMux()
	mux.Handle("/", d.Watched())
	mux.HandleFunc(control.Prefix, d.serveAPI)
	mux.HandleFunc("GET /metrics", d.serveAPI)
	mux.Handle("POST /page/review", control.Action(d.serveReview))
	mux.Handle("POST /page/start", serveAction(d, func(ctx context.Context, w wish) error {
		if w == (wish{}) {
			return errors.New(`send one or more of lesson, scenario, scheme and beside, as in {"lesson": NAME}`)
		}
		return d.start(ctx, w)
	}))
	mux.Handle("POST /page/nodes", serveAction(d, d.editNodes))
	mux.Handle("POST /page/turn", serveAction(d, func(ctx context.Context, p place) error {
		return d.turn(ctx, p.Step)
	}))
	mux.Handle("POST /page/restore", serveAction(d, func(ctx context.Context, _ struct{}) error {
		return d.restore(ctx)
	}))
	mux.Handle("POST /page/press", serveAction(d, func(ctx context.Context, p place) error {
		return d.press(ctx, p.Step, p.Button)
	}))
	mux.Handle("POST /page/rewind", serveAction(d, func(ctx context.Context, m moment) error {
		return d.rewind(ctx, m.To)
	}))
	return mux
}

// Watched returns the part of the demo that changes nothing.
func (d *Demo) Watched() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/", d.page)
	mux.HandleFunc("GET /page/capture", d.serveCapture)
	return mux
}

// serveAction serves an action whose argument is the request's body. It answers
// with the description of the runs that are on the page afterwards.
func serveAction[T any](d *Demo, action func(context.Context, T) error) control.Action {
	return func(r *http.Request, body []byte) (any, error) {
		var argument T
		if err := control.Decode(body, &argument); err != nil {
			return nil, err
		}
		err := d.act(r.Context(), func(ctx context.Context) error { return action(ctx, argument) })
		return d.page.Description(), err
	}
}

func (d *Demo) serveReview(_ *http.Request, body []byte) (any, error) {
	var request struct{ Scenario string }
	if err := control.Decode(body, &request); err != nil {
		return nil, err
	}
	d.mu.Lock()
	l := d.lesson
	d.mu.Unlock()
	return d.review(request.Scenario, l), nil
}

// serveAPI passes a request on to the run, by way of the journal unless it only reads.
func (d *Demo) serveAPI(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		d.leader.Load().api.ServeHTTP(w, r)
		return
	}
	var answer *reply
	body, err := io.ReadAll(r.Body)
	if err == nil {
		c := command{method: r.Method, route: strings.TrimPrefix(r.URL.EscapedPath(), control.Prefix), body: body}
		err = d.act(r.Context(), func(ctx context.Context) (err error) {
			answer, err = d.command(ctx, c)
			return err
		})
	}
	if err != nil {
		control.Refuse(w, control.StatusOf(err), err.Error())
		return
	}
	maps.Copy(w.Header(), answer.header)
	w.WriteHeader(answer.status)
	_, _ = answer.WriteTo(w) // The client may have gone.
}
