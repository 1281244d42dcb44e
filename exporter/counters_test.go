package exporter_test

import (
	"context"
	"errors"
	"testing"

	"github.com/axlab/axlab/exporter"
	"github.com/axlab/axlab/internal/run/lab"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/internal/testkit/labtest"
)

// roaming has A cross from ap1 to ap2, while other nodes die and come back.
var roaming = []string{
	"warmup=50ms", "duration=3s", "aps.beacon_interval=20ms", "reuse.scheme=legacy", "area.width=400",
	"traffic.kind=constant", "traffic.rate=40", "traffic.direction=both",
	`nodes=[{name: ap1, position: [0, 10]}, {name: ap2, position: [400, 10]}, {name: A, position: [2, 10]},
		{name: B, position: [4, 10]}, {name: C, position: [398, 10]}]`,
	`faults=[{at: 300ms, kind: move, node: A, position: [396, 10]}, {at: 200ms, for: 200ms, kind: kill, node: B},
		{at: 500ms, for: 50ms, kind: freeze, node: C}, {at: 700ms, kind: restart, node: ap1}]`,
}

func TestCountersExistFromTheStartAndNeverGoBack(t *testing.T) {
	t.Run("roaming", func(t *testing.T) {
		e := stepAndScrape(t, "two-aps", roaming...)
		if len(e.match("axlab_station_info", `station="A"`, `bss="ap2"`)) != 1 {
			t.Error("A has not roamed")
		}
		if got := e.sum(t, "axlab_faults_total", `kind="restart"`); got != 1 {
			t.Errorf("%v restarts", got)
		}
		ofC := e.sum(t, "axlab_station_delivered_packets_total", `station="C"`)
		ofA := e.sum(t, "axlab_station_delivered_packets_total", `station="A"`)
		if inAP2 := e.sum(t, "axlab_bss_delivered_packets_total", `bss="ap2"`); inAP2 <= ofC || inAP2 >= ofC+ofA {
			t.Errorf("ap2 is credited with %v packets; want C's %v and a part of A's %v", inAP2, ofC, ofA)
		}
	})
	t.Run("association", func(t *testing.T) { stepAndScrape(t, "uora", "stations.associated=false", "duration=400ms") })
	t.Run("mu-mimo", func(t *testing.T) {
		stepAndScrape(t, "dcacp", "stations.count=40", "warmup=5ms", "duration=10ms")
	})
	t.Run("video", func(t *testing.T) {
		stepAndScrape(t, "svc-multicast", "stations.count=8", "warmup=5ms", "duration=30ms")
	})
}

// stepAndScrape compares scrapes from before a run to after it, a few exchanges
// apart, and returns the last.
func stepAndScrape(t *testing.T, name string, sets ...string) exposition {
	l, h := newLab(t, lab.Options{Paused: true}, name, sets...)
	before := read(t, h).counters()
	for series, value := range before {
		if value != 0 {
			t.Errorf("%s starts at %v", series, value)
		}
	}
	inBackground(t, func(ctx context.Context) error {
		_, err := l.Run(ctx)
		return err
	})
	for {
		var err error
		for range 3 {
			err = l.Steps(t.Context(), 1)
		}
		e := read(t, h)
		now := e.counters()
		if len(now) != len(before) {
			t.Fatalf("%d counters have become %d", len(before), len(now))
		}
		for series, was := range before {
			if value, ok := now[series]; !ok || value < was {
				t.Fatalf("%s has gone from %v to %v", series, was, value)
			}
		}
		for _, direction := range []string{`direction="uplink"`, `direction="downlink"`} {
			of := func(name string) float64 { return e.sum(t, "axlab_"+name, direction) }
			if of("offered_packets_total") != of("delivered_packets_total")+of("queued_packets")+
				of("dropped_packets_total") {
				t.Fatalf("the packets of %s do not balance", direction)
			}
		}
		if errors.Is(err, lab.ErrFinished) {
			all, credited := e.sum(t, "axlab_delivered_packets_total"), e.sum(t, "axlab_bss_delivered_packets_total")
			if all != credited || all == 0 {
				t.Errorf("%v packets were delivered, and %v credited to BSSs", all, credited)
			}
			return e
		}
		must(t, err)
		before = now
	}
}

func TestAnotherRunStartsTheCountersAgain(t *testing.T) {
	var l *lab.Lab
	h := exporter.Handler(func() *stats.Snapshot { return l.Snapshot() })
	for _, set := range []string{"duration=50ms", "duration=20ms", "stations.count=3"} {
		l, _ = newLab(t, lab.Options{}, "uora", "duration=50ms", set)
		want := labtest.Finish(t, l).Packets.Delivered
		if got := read(t, h).sum(t, "axlab_bss_delivered_packets_total"); got != float64(want) {
			t.Errorf("%s: %v packets, want %d", set, got, want)
		}
	}
}
