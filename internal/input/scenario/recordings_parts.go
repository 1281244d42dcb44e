package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
)

// directionOf returns the ways that a trace's rows go, as traffic.direction would say it.
func directionOf(trace *config.Trace) (direction string) {
	for part := range trace.Parts {
		if direction != "" && part.Direction != direction {
			return "both"
		}
		direction = part.Direction
	}
	return direction
}

// unplayedParts returns, in order, the parts of a trace that its stations pass over.
// There are none if no station plays it at all.
func unplayedParts(s *config.Scenario, trace *config.Trace) []config.TracePart {
	if trace.Parts == nil {
		return nil
	}
	left, inUse := maps.Clone(trace.Parts), false
	for _, station := range s.AllStations() {
		for _, t := range station.Flows {
			if t.Trace != trace {
				continue
			}
			inUse = true
			if t.Up() {
				delete(left, trace.PartFor(station.Name, "uplink"))
			}
			if t.Down() {
				delete(left, trace.PartFor(station.Name, "downlink"))
			}
		}
	}
	if !inUse {
		return nil
	}
	return slices.SortedFunc(maps.Keys(left), func(a, b config.TracePart) int {
		return cmp.Or(cmp.Compare(a.Station, b.Station), cmp.Compare(a.Direction, b.Direction))
	})
}

// whyUnplayed words the first of a trace's unplayed parts, and what it would need.
func whyUnplayed(parts []config.TracePart) string {
	first := parts[0]
	rows, needs := strings.TrimSpace(first.Direction+" rows"), []string{}
	if first.Station != "" {
		rows += " of " + input.Quote(first.Station)
		needs = append(needs, "a station of that name with this file")
	}
	if first.Direction != "" {
		needs = append(needs, "a traffic.direction of "+first.Direction+" or both")
	}
	if len(parts) > 1 {
		rows += ", among others,"
	}
	return fmt.Sprintf("its %s need %s", rows, strings.Join(needs, ", and "))
}

// recordingWarnings says what valid scenarios leave out of their traces, in the form of Warnings.
func recordingWarnings(scenarios ...*config.Scenario) (warnings []string) {
	for _, s := range scenarios {
		seen := map[*config.Trace]bool{nil: true}
		for _, t := range trafficSections(s) {
			if seen[t.Trace] {
				continue
			}
			seen[t.Trace] = true
			begin := input.Join(t.key, traceKey) + ": " + filepath.Base(t.File)
			if t.Trace.HasUnnamedColumns {
				warnings = append(warnings, begin+" has no header, so only its times and sizes are read; "+
					"to have more read, begin it with a line such as time,octets,priority")
			}
			if parts := unplayedParts(s, t.Trace); len(parts) > 0 {
				warnings = append(warnings, begin+" is played in part; "+whyUnplayed(parts))
			}
		}
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}
