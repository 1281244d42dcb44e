package lab

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium/radio"
)

// StationWarning begins each warning about stations that delivered nothing, or ended without an AP.
const StationWarning = "stations: "

// So many stations are named in one warning, and so many warnings given, at most.
const mostNamed, mostStationWarnings = 8, 10

// unserved is some stations that fared alike, for one cause.
type unserved struct {
	names []string
	fate  string
	// cause is that of the one with the best SNR. varies says that others have less.
	cause  cause
	varies bool
}

// stationWarnings names the stations that delivered nothing of what they offered in one
// direction, or that end without an AP, and says why.
func (l *Lab) stationWarnings(end *stats.Snapshot) (warnings []string) {
	if end.Measured == 0 {
		return nil
	}
	groups := l.findUnserved(end)
	for len(groups) > 0 && len(warnings) < mostStationWarnings-1 || len(groups) == 1 {
		warnings, groups = append(warnings, StationWarning+groups[0].String()), groups[1:]
	}
	var others []string
	for _, g := range groups {
		others = append(others, g.names...)
	}
	if len(others) > 0 {
		warnings = append(warnings, StationWarning+listed(others)+" also went unserved, for other causes")
	}
	return warnings
}

func (l *Lab) findUnserved(end *stats.Snapshot) (groups []*unserved) {
	byText, d := map[string]*unserved{}, newDiagnosis(l, end)
	for id := len(l.network.aps()); id < len(l.nodes); id++ {
		p := d.plightOf(radio.NodeID(id))
		if p == (plight{}) {
			continue
		}
		c, found := d.causeOf(radio.NodeID(id), p)
		if !found {
			continue
		}
		key := p.String() + c.text
		g := byText[key]
		if g == nil {
			g = &unserved{fate: p.String(), cause: c}
			byText[key], groups = g, append(groups, g)
		}
		g.names = append(g.names, l.network.Nodes[id].Name)
		g.varies = g.varies || c.snrText() != g.cause.snrText()
		g.cause.snr = max(g.cause.snr, c.snr)
	}
	return groups
}

func (u *unserved) String() string {
	snr := u.cause.snrText()
	if u.varies {
		snr = "at most " + snr
	}
	return listed(u.names) + " " + u.fate + ": " + strings.ReplaceAll(u.cause.text, snrMark, snr)
}

// listed writes "a, b and c", and counts what would make that long.
func listed(names []string) string {
	if len(names) > mostNamed {
		names = append(slices.Clone(names[:mostNamed-1]), fmt.Sprintf("%d more", len(names)-mostNamed+1))
	}
	return english.WordSeries(names, "and")
}

// plight is what went wrong for a station.
type plight struct {
	silent    [2]bool
	withoutAP bool
}

func (p plight) String() string {
	var parts []string
	switch {
	case p.silent[uplink] && p.silent[downlink]:
		parts = append(parts, "delivered nothing in either direction")
	case p.silent[uplink]:
		parts = append(parts, "delivered nothing on the uplink")
	case p.silent[downlink]:
		parts = append(parts, "got nothing on the downlink")
	}
	if p.withoutAP {
		parts = append(parts, "ended without an AP")
	}
	return strings.Join(parts, " and ")
}
