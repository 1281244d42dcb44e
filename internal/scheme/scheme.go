// Package scheme knows the schemes that a binary can run: the built-in ones by
// name, and those that its main function adds.
package scheme

import (
	"slices"

	"github.com/axlab/axlab/ap"
	"github.com/axlab/axlab/sta"
	"github.com/axlab/axlab/sta/dcf"
)

// Scheme is a scheme from outside axlab. Exactly one of Station, Backoff and
// Scheduler is set. Each function makes the policy of one node, from the values
// of Keys.
type Scheme struct {
	Name string
	Keys []Key
	// Station makes it a trigger-based access scheme. Trigger, if set, is its AP's side.
	Station func(keys map[string]float64) sta.Policy
	Trigger func(keys map[string]float64) ap.TriggerPolicy
	// Backoff makes it a CSMA/CA access scheme.
	Backoff func(keys map[string]float64) dcf.Policy
	// Scheduler makes it a downlink scheduler.
	Scheduler func(keys map[string]float64) ap.Scheduler
}

// Key is a number that a scheme takes from the scenario's access section.
type Key struct {
	Name, Doc         string
	Default, Min, Max float64
}

// Set is the outside schemes. The nil Set has just the built-in ones.
type Set []Scheme

// Find returns the outside scheme of that name, or the zero Scheme.
func (s Set) Find(name string) Scheme {
	if i := slices.IndexFunc(s, func(c Scheme) bool { return c.Name == name }); i >= 0 {
		return s[i]
	}
	return Scheme{}
}

// AccessNames lists the values of access.scheme.
func (s Set) AccessNames() []string {
	names := []string{"uora", "uora-feedback", "mora", "dcacp", "scheduled", "dcf", "dcf-max-halve"}
	for _, c := range s {
		if c.Scheduler == nil {
			names = append(names, c.Name)
		}
	}
	return names
}

// SchedulerNames lists the values of downlink.scheduler.
func (s Set) SchedulerNames() []string {
	names := []string{"round-robin", "water-filling", "water-filling-backlogged", "constant-weight", "layer-weight"}
	for _, c := range s {
		if c.Scheduler != nil {
			names = append(names, c.Name)
		}
	}
	return names
}

// Contends reports whether stations of the access scheme use CSMA/CA, and not
// triggers.
func (s Set) Contends(name string) bool {
	return name == "dcf" || name == "dcf-max-halve" || s.Find(name).Backoff != nil
}

// Backoff returns the backoff rule of a CSMA/CA scheme, and nil for any other.
func (s Set) Backoff(name string, keys map[string]float64) dcf.Policy {
	switch name {
	case "dcf":
		return dcf.Standard{}
	case "dcf-max-halve":
		return dcf.MaxHalve{}
	}
	if build := s.Find(name).Backoff; build != nil {
		return build(keys)
	}
	return nil
}
