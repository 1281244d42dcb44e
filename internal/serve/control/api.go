// Package control is the HTTP/JSON API that drives a running lab, its client,
// and the guard in front of everything that a lab serves.
package control

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strconv"
	"time"

	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/run/lab"
)

// Prefix is where the API is mounted.
const Prefix = "/api/v1/"

const (
	// patience is how long a command waits for a lab that is starting or held up.
	patience = 30 * time.Second
	// mostSteps bounds the exchanges of one request.
	mostSteps = 1_000_000
)

type api struct{ lab *lab.Lab }

// Action carries out a request. It is a handler that replies with its answer, or refuses with its error.
type Action func(r *http.Request, body []byte) (answer any, err error)

func (act Action) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var answer any
	body, err := io.ReadAll(r.Body)
	if err == nil {
		answer, err = act(r, body)
	}
	if err != nil {
		Refuse(w, StatusOf(err), scenario.WithoutFlag(err).Error())
		return
	}
	Reply(w, http.StatusOK, answer)
}

// Handler serves the API of a lab, under Prefix. It belongs behind Guard.
func Handler(l *lab.Lab) http.Handler {
	a := &api{lab: l}
	mux := http.NewServeMux()
	for _, route := range []struct {
		method, path string
		act          Action
	}{
		{"GET", "state", func(*http.Request, []byte) (any, error) { return nil, nil }},
		{"POST", "pause", plain(l.Pause)},
		{"POST", "resume", plain(l.Resume)},
		{"POST", "step", a.step},
		{"POST", "speed", a.setSpeed},
		{"GET", "faults", func(*http.Request, []byte) (any, error) { return l.Snapshot().Faults, nil }},
		{"POST", "faults", a.addFault},
		{"DELETE", "faults", plain(func(ctx context.Context) error { return l.ClearFault(ctx, 0) })},
		{"DELETE", "faults/{id}", a.clearFault},
		{"POST", "stations", a.turnStations},
		{"POST", "move", a.move},
		{"POST", "access", a.setAccess},
		{"POST", "set", a.set},
	} {
		mux.Handle(route.method+" "+Prefix+route.path, a.serve(route.act))
	}
	return mux
}

func plain(command func(context.Context) error) Action {
	return func(r *http.Request, _ []byte) (any, error) { return nil, command(r.Context()) }
}

// serve bounds an action's time, and answers with the lab's state if the action has no answer.
func (a *api) serve(act Action) Action {
	return func(r *http.Request, body []byte) (any, error) {
		ctx, cancel := context.WithTimeout(r.Context(), patience)
		defer cancel()
		answer, err := act(r.WithContext(ctx), body)
		if answer == nil && err == nil {
			answer = a.lab.Snapshot()
		}
		return answer, err
	}
}

// StatusOf returns the HTTP status with which to refuse a request that failed.
func StatusOf(err error) int {
	switch _, tooLarge := errors.AsType[*http.MaxBytesError](err); {
	case tooLarge:
		return http.StatusRequestEntityTooLarge
	case errors.Is(err, os.ErrDeadlineExceeded):
		return http.StatusRequestTimeout
	case errors.Is(err, lab.ErrNoSuchFault):
		return http.StatusNotFound
	case errors.Is(err, lab.ErrFinished):
		return http.StatusConflict
	case errors.Is(err, context.DeadlineExceeded):
		return http.StatusServiceUnavailable
	}
	return http.StatusBadRequest
}

// Reply answers with JSON.
func Reply(w http.ResponseWriter, status int, answer any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	// A client that has gone cannot be told.
	_ = json.NewEncoder(w).Encode(answer)
}

type refusal struct {
	Error string `json:"error"`
}

// Refuse answers with an error, which Client returns and the page shows.
func Refuse(w http.ResponseWriter, status int, why string) { Reply(w, status, refusal{why}) }

// Decode reads a body that is one JSON object, with no field that into lacks.
func Decode(body []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("the body is not the JSON object that this route takes: %w", err)
	}
	if decoder.More() {
		return errors.New("the body goes on after its JSON object")
	}
	return nil
}

func (a *api) setSpeed(r *http.Request, body []byte) (any, error) {
	var request struct{ Speed json.RawMessage }
	if err := Decode(body, &request); err != nil {
		return nil, err
	}
	if request.Speed == nil {
		return nil, errors.New(`give a speed, as in {"speed": 0.01} or {"speed": "max"}`)
	}
	s, err := scenario.Parse(scenario.Source{Name: "request", Text: body}, nil, nil)
	if err != nil {
		return nil, err
	}
	return nil, a.lab.SetSpeed(r.Context(), s.Speed)
}

func (a *api) addFault(r *http.Request, body []byte) (any, error) {
	// An earlier fault may have moved an AP to the channel that this one jams.
	s := *a.lab.Network().Scenario
	s.Faults = nil
	for _, f := range a.lab.Snapshot().Faults {
		s.Faults = append(s.Faults, f.Spec)
	}
	spec, err := scenario.ParseFault(body, &s)
	if err != nil {
		return nil, err
	}
	return a.lab.AddFault(r.Context(), spec)
}

func (a *api) clearFault(r *http.Request, _ []byte) (any, error) {
	id, err := strconv.Atoi(r.PathValue("id"))
	if err != nil || id < 1 {
		return nil, fmt.Errorf("%w: %q", lab.ErrNoSuchFault, r.PathValue("id"))
	}
	return nil, a.lab.ClearFault(r.Context(), id)
}

func (a *api) step(r *http.Request, body []byte) (any, error) {
	request := struct{ Count int }{1}
	if len(bytes.TrimSpace(body)) > 0 {
		if err := Decode(body, &request); err != nil {
			return nil, err
		}
	}
	if request.Count < 1 || request.Count > mostSteps {
		return nil, fmt.Errorf("count must be from 1 to %d", mostSteps)
	}
	return nil, a.lab.Steps(r.Context(), request.Count)
}
