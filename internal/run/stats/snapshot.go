// Package stats keeps a run's accounts, and turns them into snapshots for
// display and into the result.
package stats

import (
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/record"
)

// Snapshot is a run at one instant, with every node caught up. Nobody changes
// it once it is published. Counters start at 0 when the warm-up ends.
type Snapshot struct {
	Name string `json:"name"`
	// Testbed is a testbed's own name.
	Testbed   string `json:"testbed,omitempty"`
	Scheme    string `json:"scheme"`
	Reuse     string `json:"reuse"`
	Scheduler string `json:"scheduler"`
	// State is starting, running, paused or finished.
	State string `json:"state"`
	// Emulated counts from the start of the warm-up, Measured from its end.
	Emulated time.Duration `json:"emulated_ns"`
	Measured time.Duration `json:"measured_ns"`
	// Origin is the emulated time at which a testbed was ready, which its schedule counts from.
	Origin time.Duration `json:"origin_ns"`
	// Progress runs from 0 to 1, and stays 0 in a run without an end.
	Progress float64 `json:"progress"`
	Pace     Pace    `json:"pace"`
	// Host is nil unless the run carries outside traffic.
	Host *Host `json:"host,omitempty"`
	// Repeatable is false once anything from outside emulated time has
	// touched the run.
	Repeatable bool `json:"repeatable"`
	// TraceHash is the result's, of a run that ends now.
	TraceHash string `json:"trace_hash"`
	// ExchangeBefore is the last time before now at which an exchange ended, or 0.
	ExchangeBefore time.Duration `json:"-"`
	// Access holds the settings in force, live changes included.
	Access config.Access `json:"access"`

	Air Air `json:"air"`
	// Channels has each primary channel of an AP.
	Channels []Channel `json:"channels"`
	// Uplink and Downlink are summed over all BSSs.
	Uplink   Flow `json:"uplink"`
	Downlink Flow `json:"downlink"`
	// Delays are those of both directions, from MAC arrival to the acknowledgement.
	Delays     Distribution `json:"-"`
	Categories Categories   `json:"categories,omitempty"`
	// Video is nil until a video packet has been delivered.
	Video *Video `json:"video,omitempty"`
	// Counts sums the nodes' counters.
	Counts radio.Counts `json:"counts"`
	// SchemeCounters names those among them that the schemes in use declare.
	SchemeCounters []string `json:"scheme_counters,omitempty"`
	// Nodes is indexed by node id, so the APs come first.
	Nodes  []Node  `json:"nodes"`
	Faults []Fault `json:"faults"`
	// FaultsBegun, by kind, and NodeLosses cover the warm-up too.
	FaultsBegun map[string]int64 `json:"faults_begun"`
	NodeLosses  int64            `json:"node_losses"`
	Link        Link             `json:"link"`
}

// Clock returns the time as faults, events and results count it.
func (s *Snapshot) Clock() time.Duration { return s.Emulated - s.Origin }

// Pace compares emulated time with the wall clock.
type Pace struct {
	// Speed is the target, with 0 for max. Achieved is over the last second or so.
	Speed    config.Speed `json:"speed"`
	Achieved float64      `json:"achieved"`
	// Wall is the time since the first event.
	Wall time.Duration `json:"wall_ns"`
	// Lag is how late the last step was, and MaxLag the latest that any was.
	Lag    time.Duration `json:"lag_ns"`
	MaxLag time.Duration `json:"max_lag_ns"`
	// Slipped is the wall time that pacing gave up on after stalls.
	Slipped time.Duration `json:"slipped_ns"`
	// TriggerLag is how late each trigger went out.
	TriggerLag Histogram `json:"trigger_lag"`
}

// Air counts what the medium saw, in the whole run or in one BSS.
type Air struct {
	Triggers int64 `json:"triggers"`
	// RUs are the random-access RUs.
	RUs          RUs `json:"rus"`
	ScheduledRUs RUs `json:"scheduled_rus"`
	// UplinkUse covers the windows of Basic triggers, and DownlinkUse the HE MU PPDUs.
	UplinkUse   Use `json:"uplink_use"`
	DownlinkUse Use `json:"downlink_use"`
	// Transmissions counts PPDUs; Failed those that their receiver did not get.
	Transmissions int64 `json:"transmissions"`
	Failed        int64 `json:"failed"`
	// Concurrent counts data PPDUs that began while another BSS's PPDU was on
	// the same channel.
	Concurrent int64 `json:"concurrent"`
	// Airtime is summed over PPDUs, so over emulated time it is the mean number
	// on the air at once.
	Airtime time.Duration `json:"airtime_ns"`
}

// Channel is how long any PPDU with one primary channel has been on the air.
type Channel struct {
	Channel frames.Channel `json:"channel"`
	Busy    time.Duration  `json:"busy_ns"`
}

// RUs counts RUs by outcome.
type RUs struct {
	Idle      int64 `json:"idle"`
	Success   int64 `json:"success"`
	Collision int64 `json:"collision"`
	Error     int64 `json:"error"`
}

// Total counts the RUs of every outcome.
func (r RUs) Total() int64 { return r.Idle + r.Success + r.Collision + r.Error }

// Packets accounts for every packet: Offered = Delivered + Queued + all Dropped.
type Packets struct {
	Offered   int64 `json:"offered"`
	Delivered int64 `json:"delivered"`
	Queued    int64 `json:"queued"`
	// Dropped has an entry for every cause.
	Dropped map[string]int64 `json:"dropped"`
	// Duplicates counts packets that a receiver passed up twice.
	Duplicates int64 `json:"duplicates"`
}

// DroppedTotal sums the drops of every cause.
func (p Packets) DroppedTotal() (total int64) {
	for _, n := range p.Dropped {
		total += n
	}
	return total
}

// Flow is the traffic of one direction.
type Flow struct {
	Packets Packets `json:"packets"`
	// Octets is the payload delivered.
	Octets int64 `json:"octets"`
	// Queueing runs from MAC arrival to the head of the queue, and Access from
	// there to the acknowledgement.
	Queueing Histogram `json:"queueing"`
	Access   Histogram `json:"access"`
}

// Video is what the receivers of video packets measured.
type Video struct {
	Delay Histogram `json:"delay"`
	// ByQuality and ByTemporal are indexed by layer.
	ByQuality  []Mean `json:"by_quality"`
	ByTemporal []Mean `json:"by_temporal"`
}

// Node is one node's part of a snapshot.
type Node struct {
	ID   radio.NodeID `json:"id"`
	Name string       `json:"name"`
	IsAP bool         `json:"is_ap"`
	// Health is up, frozen, killed or lost.
	Health   string       `json:"health"`
	Position config.Point `json:"position"`
	// Power is that of the node's last data frame or trigger.
	Power frames.DBm `json:"power_dbm"`
	// RSSI is the level at which an associated station hears its AP at full power.
	RSSI *frames.DBm `json:"rssi_dbm,omitempty"`
	// PowerSave is a station's key. Radio and Energy count from the end of the warm-up.
	PowerSave string           `json:"power_save,omitempty"`
	Radio     record.RadioTime `json:"radio"`
	Energy    Millijoules      `json:"energy_mj"`
	// Rates stays 0 on an AP, and on a PHY that has no MCSs.
	Rates Rates `json:"rates,omitzero"`
	// Status is from the last sync, with Counts since the warm-up.
	Status radio.Status `json:"status"`
	// Tally covers a station's traffic. On an AP it is 0.
	Tally
	Percentiles *Percentiles `json:"delay_ms,omitempty"`
	// Categories is nil for a station that has had only best effort.
	Categories Categories `json:"categories,omitempty"`
	Share      Share      `json:"-"`
	// Air is set on an AP, for its BSS.
	Air *Air `json:"air,omitempty"`
}

// Fault is a fault and how far it has got.
type Fault struct {
	ID int `json:"id"`
	// State is pending, active or ended. One that repeats is active in between too.
	State string `json:"state"`
	// Live says that it came through the control API.
	Live bool `json:"live"`
	// CalledOff says that it was cleared before it began.
	CalledOff bool `json:"called_off,omitempty"`
	// LastCutShort says that it was cleared during a repeat, which Spec cannot tell.
	LastCutShort bool `json:"-"`
	// Spec has At and For as they turned out. In JSON, durations are nanoseconds.
	Spec config.Fault `json:"spec"`
}

// HasBegun reports whether the fault is in force, or has been.
func (f *Fault) HasBegun() bool { return f.State != "pending" && !f.CalledOff }

// Link counts what happened on the UDP link, as the medium saw it.
type Link struct {
	// Processes took part, the medium's included.
	Processes       int   `json:"processes"`
	Sent            int64 `json:"datagrams_sent"`
	Received        int64 `json:"datagrams_received"`
	Retransmissions int64 `json:"retransmissions"`
	// Rejects counts dropped datagrams by reason, of which there are a fixed few.
	Rejects map[string]int64 `json:"rejects"`
}

// Blank zeroes the counters. A snapshot of the warm-up is blank, so that they
// never have to go back when it ends.
func (s *Snapshot) Blank() {
	none := (&direction{}).flow(0)
	s.Air, s.Uplink, s.Downlink, s.Video, s.Counts = Air{}, none, none, nil, radio.Counts{}
	s.Delays, s.Categories = Distribution{}, nil
	for i := range s.Channels {
		s.Channels[i].Busy = 0
	}
	for i := range s.Nodes {
		n := &s.Nodes[i]
		n.Tally, n.Percentiles, n.Rates, n.Categories, n.Share = Tally{}, nil, Rates{}, nil, Share{}
		n.Status.Counts, n.Radio, n.Energy = radio.Counts{}, record.RadioTime{}, 0
		if n.Air != nil {
			n.Air = &Air{}
		}
	}
}
