package exporter_test

import (
	"context"
	"fmt"
	"math"
	"net"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/axlab/axlab/internal/run/lab"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/internal/serve"
	"github.com/axlab/axlab/internal/testkit"
	"github.com/axlab/axlab/internal/testkit/labtest"
)

// scrapedRun is a lab behind its own HTTP server. It begins paused.
type scrapedRun struct {
	*serve.Session
	// result is set once ended is closed.
	result *stats.Result
	ended  chan struct{}
}

func startRun(t *testing.T, o serve.Options, name, builtIn string, sets ...string) *scrapedRun {
	o.Listen, o.Paused, o.Log = "127.0.0.1:0", true, zerolog.Nop()
	s, err := serve.Start(labtest.Scenario(t, builtIn, append(sets, "name="+name)...), o)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	r := &scrapedRun{Session: s, ended: make(chan struct{})}
	inBackground(t, func(ctx context.Context) (err error) {
		defer close(r.ended)
		r.result, err = s.Run(ctx)
		return err
	})
	return r
}

// startTroubledRun has its last station behind a lossy UDP link. The function
// that it returns sends the medium junk, and ends that station unannounced.
func startTroubledRun(t *testing.T) (run *scrapedRun, upset func()) {
	var medium string
	var stopStation func()
	run = startRun(t, serve.Options{NewFleet: func(o nodeproc.Options) (nodeproc.Fleet, error) {
		o.Local = o.Local[:len(o.Local)-1]
		remote, err := nodeproc.NewRemote(o)
		if err != nil {
			return nil, err
		}
		medium = remote.Addr().String()
		stopStation = inBackground(t, func(ctx context.Context) error {
			return nodeproc.Serve(ctx,
				nodeproc.NodeOptions{Medium: medium, Names: []string{"sta6"}, Key: o.Key, Build: o.Build, Log: o.Log})
		})
		return remote, nil
	}}, "troubled", "dcf-11a", "stations.count=6", "warmup=0s", "duration=400ms", "link.loss=0.1",
		"access.retry_limit=1", "aps.beacon_interval=20ms",
		"faults=[{at: 10ms, kind: loss, node: sta1}, {at: 20ms, kind: kill, node: sta2}, "+
			"{at: 30ms, kind: restart, node: sta3}]")
	return run, func() {
		for range 100 {
			must(t, run.Lab.Steps(t.Context(), 1))
		}
		conn, err := net.Dial("udp", medium)
		must(t, err)
		defer conn.Close()
		testkit.Eventually(t, "junk to be rejected", func() bool {
			_, err := conn.Write([]byte("junk"))
			must(t, err)
			return run.Lab.Snapshot().Link.Rejects["junk"] > 0
		})
		stopStation()
		testkit.Eventually(t, "sta6 to be lost", func() bool { return run.Lab.Snapshot().NodeLosses > 0 })
	}
}

// TestScrapedByPrometheus has one server scrape runs of every kind, as a server
// takes seconds to find its targets.
func TestScrapedByPrometheus(t *testing.T) {
	testkit.NeedTool(t, "prometheus")
	plain := serve.Options{}
	troubled, upset := startTroubledRun(t)
	slow := startRun(t, plain, "slow", "uora", "speed=0.05", "warmup=10ms", "duration=100ms")
	finite := []*scrapedRun{
		troubled, slow,
		startRun(t, plain, "scheduled", "uora", "access.scheme=scheduled", "duration=100ms"),
		startRun(t, plain, "mimo", "dcacp", "warmup=50ms", "duration=100ms"),
		startRun(t, plain, "reuse", "two-aps", "reuse.scheme=dual-cst-power", "duration=200ms"),
		startRun(t, plain, "edca", "wifi6", "access.scheme=scheduled", "access.contend=true", "duration=1s",
			"access.aggregation=4", "traffic.direction=both", "stations.placement=random", "aps.count=4",
			"area.width=120", "area.height=120", "groups=[{name: tv, count: 4, traffic: {priority: video}}]"),
		startRun(t, plain, "video", "svc-multicast", "duration=200ms"),
	}
	// No host reaches this speed.
	withPort := plain
	withPort.Prepare = func(n *lab.Network) error {
		n.AddPort(0)
		return nil
	}
	lagging := startRun(t, withPort, "lagging", "uora", "stations.count=301", "speed=100000", "duration=1000h")

	all := append([]*scrapedRun{lagging}, finite...)
	var targets []string
	for _, r := range all {
		targets = append(targets, strings.TrimPrefix(r.URL, "http://"))
	}
	p := startPrometheus(t, targets)
	for _, r := range all {
		p.awaitState(t, r.Scenario.Name, "paused")
	}
	upset()
	for _, r := range finite {
		must(t, r.Lab.Resume(t.Context()))
	}
	for _, r := range finite {
		<-r.ended
		p.awaitState(t, r.Scenario.Name, "finished")
	}
	must(t, lagging.Lab.Resume(t.Context()))
	testkit.Eventually(t, "the lagging run to show", func() bool {
		const alerting = `axlab_lag_seconds{lab="lagging"} > 0 and on (lab) ALERTS{alertname="AxlabRunLagging"}`
		return len(p.instant(t, alerting)) > 0
	})
	testkit.Eventually(t, "a stall", func() bool { return !lagging.Lab.Snapshot().Host.KeptUp })
	must(t, lagging.Lab.Pause(t.Context()))
	p.awaitState(t, "lagging", "paused")

	t.Run("counters agree with the summary", func(t *testing.T) {
		for _, r := range finite {
			checkAgreement(t, p, r.result)
		}
	})
	t.Run("alerts name the trouble", func(t *testing.T) {
		for _, alert := range []string{
			`ALERTS{alertname="AxlabNodeLost", alertstate="firing", lab="troubled", node="sta6"}`,
			`ALERTS{alertname="AxlabLinkRejects", alertstate="firing", lab="troubled", reason="junk"}`,
			`ALERTS{alertname="AxlabHostBehind", alertstate="firing", lab="lagging"}`,
		} {
			testkit.Eventually(t, alert, func() bool { return len(p.history(t, alert)) > 0 })
		}
		if others := p.history(t, `ALERTS{alertname="AxlabNodeLost", node!="sta6"}`); len(others) > 0 {
			t.Errorf("%v", others)
		}
	})
	board := readDashboard(t)
	t.Run("every query has data", func(t *testing.T) { board.checkQueries(t, p) })
	t.Run("variables narrow the panels", func(t *testing.T) { board.checkNarrowing(t, p) })
	t.Run("rates are per emulated second", func(t *testing.T) {
		got := p.number(t, choice{"lab": "slow"}.fill(board.expr(t, "Throughput")))
		if want := slow.result.ThroughputMbps * 1e6; want == 0 || math.Abs(got/want-1) > 1e-9 {
			t.Errorf("the panel shows %v b/s in slow motion, and the summary %v", got, want)
		}
	})
}

// checkAgreement needs counts to be equal, and the figures that follow from them
// to differ by no more than rounding.
func checkAgreement(t *testing.T, p *prometheus, r *stats.Result) {
	total := func(metric string, matchers ...string) float64 {
		return p.number(t, fmt.Sprintf("sum(axlab_%s{lab=%q, %s})", metric, r.Name, strings.Join(matchers, ", ")))
	}
	count := func(want int64, metric string, matchers ...string) {
		if got := total(metric, matchers...); got != float64(want) {
			t.Errorf("%s: %s%v is %v, and %d in the summary", r.Name, metric, matchers, got, want)
		}
	}
	count(r.Triggers, "triggers_total")
	for metric, rus := range map[string]stats.RUs{
		"random_access_rus_total": r.RUs, "scheduled_rus_total": r.ScheduledRUs,
	} {
		count(rus.Idle, metric, `outcome="idle"`)
		count(rus.Success, metric, `outcome="success"`)
		count(rus.Collision, metric, `outcome="collision"`)
		count(rus.Error, metric, `outcome="error"`)
	}
	if r.ChannelUse != nil {
		use := total("multi_user_filled_tone_seconds_total") / total("multi_user_tone_seconds_total")
		if !(math.Abs(use-*r.ChannelUse) < 1e-9) {
			t.Errorf("%s: the channel use is %v, and %v in the summary", r.Name, use, *r.ChannelUse)
		}
	}
	count(r.Packets.Offered, "offered_packets_total")
	count(r.Packets.Queued, "queued_packets")
	count(r.Packets.Duplicates, "duplicate_packets_total")
	for _, prefix := range []string{"", "bss_", "station_"} {
		count(r.Packets.Delivered, prefix+"delivered_packets_total")
		count(r.Packets.DroppedTotal(), prefix+"dropped_packets_total")
	}
	for cause, n := range r.Packets.Dropped {
		count(n, "dropped_packets_total", `cause="`+cause+`"`)
	}
	count(r.Transmissions, "transmissions_total")
	count(r.FailedTransmissions, "failed_transmissions_total")
	count(r.ConcurrentTransmissions, "concurrent_transmissions_total")
	count(r.Counts["retries"], "retries_total")
	count(r.Counts["virtual_collisions"], "virtual_collisions_total")
	count(r.Counts["deferrals_preamble"], "deferrals_total", `reason="preamble"`)
	count(int64(len(r.LostNodes)), "node_losses_total")
	count(r.Link.Sent, "link_sent_datagrams_total")
	count(r.Link.Retransmissions, "link_retransmissions_total")
	count(r.Link.Rejects["junk"], "link_rejected_datagrams_total", `reason="junk"`)
	last := r.Nodes[len(r.Nodes)-1]
	count(last.Counts["retries"], "station_retries_total", `station="`+last.Name+`"`)
	count(last.Delivered, "station_delivered_packets_total", `station="`+last.Name+`"`)

	mean := func(metric string) float64 { return total(metric+"_sum") / max(1, total(metric+"_count")) }
	for figure, pair := range map[string][2]float64{
		"emulated time":   {r.EmulatedSeconds, total("emulated_seconds_total")},
		"throughput":      {r.ThroughputMbps, 8e-6 * total("delivered_bytes_total") / total("measured_seconds_total")},
		"fairness":        {r.Jain, total("jain_fairness_ratio")},
		"delay":           {r.MeanDelayMS, 1e3 * mean("bss_delay_seconds")},
		"delay, in parts": {r.MeanDelayMS, 1e3 * (mean("queueing_delay_seconds") + mean("access_delay_seconds"))},
		"LMT":             {r.MeanLMT, mean("announced_lmt")},
		"queue":           {r.MeanQueue, mean("downlink_user_queue_packets")},
		"video delay":     {r.VideoDelayMS, 1e3 * mean("video_delay_seconds")},
		"decodable video": {r.VideoDecodable,
			total("video_decodable_packets_total") / max(1, total("video_judged_packets_total"))},
	} {
		if want, got := pair[0], pair[1]; !(math.Abs(got-want) <= 1e-12*want) {
			t.Errorf("%s: %s is %v, and %v in the summary", r.Name, figure, got, want)
		}
	}
}
