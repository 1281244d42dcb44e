package exporter

import (
	"math"
	"os/exec"
	"strings"
	"testing"

	"github.com/axlab/axlab/internal/lab"
	"github.com/axlab/axlab/internal/labtest"
	"github.com/axlab/axlab/internal/needs"
)

func TestPromtoolIsSilent(t *testing.T) {
	promtool := needs.Tool(t, "promtool")
	for name, run := range map[string][]string{
		"random access": {"uora", "duration=100ms"},
		"mu-mimo":       {"dcacp", "warmup=10ms", "duration=20ms"},
		"csma":          {"dcf-11a", "warmup=10ms", "duration=50ms"},
		"many bsss":     {"dual-cst", "duration=5ms", "reuse.scheme=dual-cst-power"},
		"faults":        {"uora", "duration=100ms", "faults=[{at: 10ms, kind: kill, node: sta2}, {at: 20ms, kind: jam}]"},
		"awkward name":  {"uora", "duration=10ms", `name='a "b" \ {c} é'`},
	} {
		t.Run(name, func(t *testing.T) {
			l, h := newLab(t, lab.Options{}, run[0], run[1:]...)
			before := scrape(t, h)
			labtest.Finish(t, l)
			for _, text := range []string{before, scrape(t, h)} {
				check := exec.Command(promtool, "check", "metrics")
				check.Stdin = strings.NewReader(text)
				if said, err := check.CombinedOutput(); err != nil || len(said) > 0 {
					t.Errorf("promtool: %v\n%s", err, said)
				}
			}
		})
	}
}

func TestStationsAreCapped(t *testing.T) {
	l, h := newLab(t, lab.Options{}, "uora", "stations.count=2007", "duration=50ms")
	result := labtest.Finish(t, l)
	e := read(t, h)
	t.Logf("%d series, %d bytes", len(e.values), len(scrape(t, h)))
	if len(e.values) > 3500 {
		t.Errorf("%d series", len(e.values))
	}
	if shown, left := len(e.match("axlab_station_backoff")), e.sum(t, "axlab_omitted_nodes", `cap="station"`); shown != 300 || left != 1707 {
		t.Errorf("%d stations shown and %v left out", shown, left)
	}
	if got := e.sum(t, "axlab_retries_total"); got == 0 || got != float64(result.Counts["retries"]) {
		t.Errorf("%v retries, and %d in the result", got, result.Counts["retries"])
	}
	if got := e.sum(t, "axlab_bss_stations"); got != 2007 {
		t.Errorf("%v stations", got)
	}
}

func TestGaugesShowTheStations(t *testing.T) {
	l, h := newLab(t, lab.Options{}, "uora", "duration=200ms", "stations.power=20")
	labtest.Finish(t, l)
	e := read(t, h)
	for _, n := range l.Snapshot().Nodes[1:] {
		for name, want := range map[string]float64{
			"backoff": float64(n.Status.Counter), "contention_window": float64(n.Status.Window),
			"queued_packets": float64(n.Status.Queued), "transmit_power_watts": 0.1,
		} {
			if got := e.sum(t, "axlab_station_"+name, `station="`+n.Name+`"`); math.Abs(got-want) > 1e-12 {
				t.Errorf("%s of %s is %v, want %v", name, n.Name, got, want)
			}
		}
	}
}
