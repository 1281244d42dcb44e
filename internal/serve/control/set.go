package control

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input/scenario"
)

// set changes any live keys. The routes below it are short ways to say some of the same.
func (a *api) set(r *http.Request, body []byte) (any, error) {
	changes, err := scenario.ParseChanges(body)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(changes, func(c config.Change) bool { return len(c.Set) > 0 }) {
		return nil, errors.New(`give the keys to change, as in {"nodes": ["ap1"], "set": {"power": 10}}`)
	}
	return nil, a.lab.Set(r.Context(), changes...)
}

func (a *api) setAccess(r *http.Request, body []byte) (any, error) {
	settings, err := scenario.ParseSettings("access", body)
	if err != nil || len(settings) == 0 {
		return nil, errors.New(`give the keys to change, as in {"alpha": 0.7}`)
	}
	return nil, a.lab.Set(r.Context(), config.Change{Set: settings})
}

func (a *api) turnStations(r *http.Request, body []byte) (any, error) {
	var request struct {
		Active      *int
		Start, Stop []string
	}
	if err := Decode(body, &request); err != nil {
		return nil, err
	}
	s := a.lab.Network().Scenario
	stations := s.NodeNames()[s.APs.Count:]
	counted, starts, stops := request.Active != nil, len(request.Start) > 0, len(request.Stop) > 0
	switch {
	case counted && (starts || stops), !counted && starts == stops:
		return nil, errors.New("give one of active, start and stop")
	case counted && (*request.Active < 0 || *request.Active > len(stations)):
		return nil, fmt.Errorf("the number of active stations must be from 0 to %d", len(stations))
	case counted:
		request.Start, request.Stop = stations[:*request.Active], stations[*request.Active:]
	}
	turn := func(names []string, setting string) config.Change {
		return config.Change{Nodes: append([]string{}, names...), Set: []string{setting}} // Never nil, which is all.
	}
	return nil, a.lab.Set(r.Context(), turn(request.Start, "active=true"), turn(request.Stop, "active=false"))
}

func (a *api) move(r *http.Request, body []byte) (any, error) {
	var request struct {
		Node     string
		Position json.RawMessage
	}
	if err := Decode(body, &request); err != nil {
		return nil, err
	}
	setting := "position=" + string(request.Position)
	return nil, a.lab.Set(r.Context(), config.Change{Nodes: []string{request.Node}, Set: []string{setting}})
}
