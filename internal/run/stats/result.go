package stats

import (
	"maps"
	"time"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// ResultVersion is the version of the result's format.
const ResultVersion = 1

// Result is what `--json` prints. Counts cover the time after the warm-up.
type Result struct {
	Version   int    `json:"version"`
	Name      string `json:"name"`
	Scheme    string `json:"scheme"`
	Seed      uint64 `json:"seed"`
	TraceHash string `json:"trace_hash"`
	// Repeatable says that the scenario and the seed alone decided the result.
	Repeatable bool `json:"repeatable"`
	// Interrupted says that the run was stopped before its end.
	Interrupted bool `json:"interrupted"`
	Processes   int  `json:"processes"`
	Stations    int  `json:"stations"`
	// Warnings are about the scenario. Each begins with its key. It is nil only in
	// results of the first release.
	Warnings []string `json:"warnings,omitzero"`

	// EmulatedSeconds and WallSeconds include the warm-up.
	EmulatedSeconds float64 `json:"emulated_seconds"`
	MeasuredSeconds float64 `json:"measured_seconds"`
	WallSeconds     float64 `json:"wall_seconds"`
	MaxLagMS        float64 `json:"max_lag_ms"`
	// SlippedSeconds is wall time that the run lost for good by being too slow.
	SlippedSeconds float64 `json:"slipped_seconds"`
	// TriggersOnTime is the share of triggers within 5 ms of their due time.
	TriggersOnTime float64 `json:"triggers_on_time"`
	// Host is nil unless the run carried outside traffic.
	Host *Host `json:"host,omitempty"`

	ThroughputMbps float64 `json:"throughput_mbps"`
	Jain           float64 `json:"jain"`
	MeanDelayMS    float64 `json:"mean_delay_ms"`
	// DelayMS and DelayDistribution are nil if no packet was timed, and in results of the first release.
	DelayMS           *Percentiles `json:"delay_ms,omitempty"`
	DelayDistribution *Curve       `json:"delay_distribution,omitempty"`
	DelayParts
	// EnergyFigures and EnergyPerPacket are those of the stations.
	EnergyFigures
	EnergyPerPacket *Millijoules `json:"energy_per_packet_mj,omitempty"`
	// Categories holds each access category that had a packet delivered or dropped.
	Categories map[string]CategoryFigures `json:"categories,omitempty"`
	// GroupThroughputMbps is nil unless the scenario has groups.
	GroupThroughputMbps map[string]float64 `json:"group_throughput_mbps,omitempty"`

	Triggers     int64 `json:"triggers"`
	RUs          RUs   `json:"rus"`
	ScheduledRUs RUs   `json:"scheduled_rus"`
	// ChannelUse is the share of the width and time of multi-user data PPDUs that carried MPDUs.
	// It, or that of one direction, is nil if there was no such PPDU.
	ChannelUse         *float64 `json:"channel_use,omitempty"`
	UplinkChannelUse   *float64 `json:"uplink_channel_use,omitempty"`
	DownlinkChannelUse *float64 `json:"downlink_channel_use,omitempty"`
	Packets            Packets  `json:"packets"`

	Transmissions           int64 `json:"transmissions"`
	FailedTransmissions     int64 `json:"failed_transmissions"`
	ConcurrentTransmissions int64 `json:"concurrent_transmissions"`

	MeanLMT      float64 `json:"mean_lmt"`
	MeanQueue    float64 `json:"mean_queue"`
	VideoDelayMS float64 `json:"video_delay_ms"`
	// VideoDecodable is the share of video packets that were decodable in time.
	VideoDecodable         float64   `json:"video_decodable"`
	VideoDelayByQualityMS  []float64 `json:"video_delay_by_quality_ms,omitempty"`
	VideoDelayByTemporalMS []float64 `json:"video_delay_by_temporal_ms,omitempty"`

	Counts radio.Counts `json:"counts"`
	// SchemeCounts repeats the counts that the schemes declare, those of 0 included.
	SchemeCounts radio.Counts `json:"scheme_counts,omitempty"`
	LostNodes    []string     `json:"lost_nodes"`
	Faults       []Fault      `json:"faults"`
	Link         Link         `json:"link"`
	Nodes        []NodeResult `json:"nodes"`
}

// NodeResult is one node's part of a result.
type NodeResult struct {
	NodeFigures
	AID         int          `json:"aid,omitempty"`
	Delivered   int64        `json:"delivered"`
	Dropped     int64        `json:"dropped"`
	MeanDelayMS float64      `json:"mean_delay_ms"`
	DelayMS     *Percentiles `json:"delay_ms,omitempty"`
	Counts      radio.Counts `json:"counts"`
	// Categories is nil for a station that had only best effort.
	Categories map[string]CategoryFigures `json:"categories,omitempty"`
}

// Result works out the figures that a snapshot holds. The caller adds what
// only the lab knows: the seed, the hash, warnings, lost nodes and an interruption.
func (s *Snapshot) Result() *Result {
	r := &Result{
		Version: ResultVersion, Name: s.Name, Scheme: s.Scheme, Repeatable: s.Repeatable, Processes: s.Link.Processes,
		EmulatedSeconds: s.Clock().Seconds(), MeasuredSeconds: s.Measured.Seconds(),
		WallSeconds: s.Pace.Wall.Seconds(),
		MaxLagMS:    s.Pace.MaxLag.Seconds() * 1e3, SlippedSeconds: s.Pace.Slipped.Seconds(),
		TriggersOnTime: s.Pace.TriggerLag.shareWithin(5 * time.Millisecond),
		ThroughputMbps: mbps(s.Uplink.Octets+s.Downlink.Octets, s.Measured), Jain: s.Jain(),
		Triggers: s.Air.Triggers, RUs: s.Air.RUs, ScheduledRUs: s.Air.ScheduledRUs, Packets: s.Packets(),
		Transmissions: s.Air.Transmissions, FailedTransmissions: s.Air.Failed,
		ConcurrentTransmissions: s.Air.Concurrent,
		MeanLMT:                 ratio(s.Counts["lmt_sum"], s.Counts["lmt_samples"]),
		MeanQueue:               ratio(s.Counts["queue_sum"], s.Counts["queue_samples"]),
		VideoDecodable:          ratio(s.Counts["video_decodable"], s.Counts["video_judged"]),
		LostNodes:               []string{}, Faults: s.Faults, Link: s.Link,
	}
	r.Counts = s.withKernelQueued()
	r.SchemeCounts = radio.Counts{}
	for _, name := range s.SchemeCounters {
		r.SchemeCounts[name] = s.Counts[name]
	}
	r.Host, r.ChannelUse = s.Host, s.Air.Use().Share()
	r.UplinkChannelUse, r.DownlinkChannelUse = s.Air.UplinkUse.Share(), s.Air.DownlinkUse.Share()
	start := &Snapshot{}
	for i := range s.Nodes {
		n := &s.Nodes[i]
		r.Nodes = append(r.Nodes, NodeResult{
			NodeFigures: s.NodeSince(start, i), AID: int(n.Status.AID), Delivered: n.Delivered, Dropped: n.Dropped,
			MeanDelayMS: n.Delay.Milliseconds(), DelayMS: n.Percentiles, Counts: n.Status.Counts,
			Categories: n.Categories.figures(s.Measured),
		})
		if !n.IsAP {
			r.Stations++
		}
	}
	r.EnergyFigures = s.EnergySince(start)
	r.EnergyPerPacket = r.PerPacket(r.Packets.Delivered)
	delay, parts := s.DelaySince(start)
	r.MeanDelayMS, r.DelayParts = delay.Milliseconds(), parts
	r.DelayMS, r.DelayDistribution = s.Delays.Percentiles(), s.Delays.Curve()
	r.Categories = s.Categories.figures(s.Measured)
	if v := s.Video; v != nil {
		r.VideoDelayMS = v.Delay.Milliseconds()
		r.VideoDelayByQualityMS, r.VideoDelayByTemporalMS = milliseconds(v.ByQuality), milliseconds(v.ByTemporal)
	}
	return r
}

// SumGroups adds up the throughput of each group of the scenario that was run.
func (r *Result) SumGroups(s *config.Scenario) {
	if len(s.Groups) == 0 {
		return
	}
	r.GroupThroughputMbps = map[string]float64{}
	for _, station := range s.AllStations() {
		r.GroupThroughputMbps[station.Group.Name] += r.Nodes[station.ID].ThroughputMbps
	}
}

// Packets sums both directions.
func (s *Snapshot) Packets() Packets {
	up, down := s.Uplink.Packets, s.Downlink.Packets
	sum := Packets{
		Offered: up.Offered + down.Offered, Delivered: up.Delivered + down.Delivered, Queued: up.Queued + down.Queued,
		Duplicates: up.Duplicates + down.Duplicates, Dropped: map[string]int64{},
	}
	for cause, n := range up.Dropped {
		sum.Dropped[cause] = n + down.Dropped[cause]
	}
	return sum
}

func (h *Histogram) shareWithin(limit time.Duration) float64 {
	var within int64
	for i, bound := range Bounds {
		if bound <= limit {
			within += h.Buckets[i]
		}
	}
	return ratio(within, h.Count)
}

// ratio is 0 where nothing was counted.
func ratio(sum, count int64) float64 { return float64(sum) / float64(max(count, 1)) }

func milliseconds(means []Mean) []float64 {
	out := make([]float64, len(means))
	for i, m := range means {
		out[i] = m.Milliseconds()
	}
	return out
}

// withKernelQueued returns the counters, and beside them the frames of kernels that have met no fate yet.
func (s *Snapshot) withKernelQueued() radio.Counts {
	all := radio.Status{Counts: maps.Clone(s.Counts)}
	for i := range s.Nodes {
		all.Count(radio.KernelFrames+"queued", int64(s.Nodes[i].Status.KernelQueued))
	}
	return all.Counts
}
