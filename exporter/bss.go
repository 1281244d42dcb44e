package exporter

import (
	"time"

	"github.com/axlab/axlab/internal/run/stats"
)

var (
	triggers = define(counter, "triggers_total",
		"Trigger exchanges, those that collect downlink BlockAcks included.", "bss")
	randomRUs     = define(counter, "random_access_rus_total", "Random-access RUs by outcome.", "bss", "outcome")
	scheduledRUs  = define(counter, "scheduled_rus_total", "Uplink RUs given out by AID, by outcome.", "bss", "outcome")
	transmissions = define(counter, "transmissions_total", "PPDUs sent.", "bss")
	failed        = define(counter, "failed_transmissions_total",
		"PPDUs, or users' parts of one, that their receiver did not get.", "bss")
	concurrent = define(counter, "concurrent_transmissions_total",
		"Data PPDUs that began over another BSS's PPDU on the same channel.", "bss")
	airtime     = define(counter, "airtime_seconds_total", "Emulated time on the air, summed over PPDUs.", "bss")
	channelBusy = define(counter, "channel_busy_seconds_total",
		"Emulated time in which any PPDU with that primary channel was on the air.", "channel")
	channelTaken = define(counter, "multi_user_tone_seconds_total",
		"Width times length of HE MU PPDUs, and of the windows of Basic triggers.", "bss", "direction")
	channelFilled = define(counter, "multi_user_filled_tone_seconds_total",
		"The part of that which carried MPDUs. Over the whole, it is the channel use.", "bss", "direction")

	bssStations = define(gauge, "bss_stations", "Stations in the BSS.", "bss")
	bssActive   = define(gauge, "bss_active_stations",
		"Stations in the BSS whose built-in traffic is on or, in a testbed, that had a packet within 10 s.", "bss")
	bssDelivered = define(counter, "bss_delivered_packets_total",
		"Packets delivered in the BSS, in both directions.", "bss")
	bssBytes = define(counter, "bss_delivered_bytes_total",
		"Payload delivered in the BSS, in both directions.", "bss")
	bssDropped = define(counter, "bss_dropped_packets_total", "Packets dropped in the BSS, in both directions.", "bss")
	bssDelay   = define(summary, "bss_delay_seconds",
		"Emulated time from a delivered packet's arrival to its acknowledgement.", "bss")

	apPower = define(gauge, "ap_transmit_power_watts",
		"Power of the AP's last data frame or trigger.", "bss")
	apQueued = define(gauge, "ap_queued_packets", "Downlink packets that the AP holds.", "bss")
	lmt      = define(gauge, "lmt",
		"The limit LMT that the AP announces. Only under mora and dcacp.", "bss")
	collisionProbability = define(gauge, "collision_probability_ratio",
		"Share of random-access RUs that collided in the AP's last control period. Only under mora and dcacp.", "bss")

	schemeEvents = define(counter, "scheme_events_total",
		"The counters that the schemes in use declare.", "bss", "counter")
	deferrals = define(counter, "deferrals_total", "Times that a contending node gave way to a busy channel.",
		"bss", "reason")
)

// nodeCounters give a series to each of the nodes' named counts.
var nodeCounters = []struct {
	count  string
	metric metric
	labels []string
}{
	{"retries", define(counter, "retries_total",
		"Failed attempts that are tried again, virtual collisions included.", "bss"), nil},
	{"virtual_collisions", define(counter, "virtual_collisions_total",
		"Times that LMT made a station back off without sending.", "bss"), nil},
	{"associations", define(counter, "associations_total", "Associations made over the air.", "bss"), nil},
	{"ack_timeouts", define(counter, "ack_timeouts_total", "Waits for an ACK or a CTS that ran out.", "bss"), nil},
	{"internal_collisions", define(counter, "internal_collisions_total",
		"Times that two of a node's EDCA backoffs ended together.", "bss"), nil},
	{"answers_withheld", define(counter, "withheld_answers_total",
		"Triggers that a station left unanswered, as the channel was busy.", "bss"), nil},
	{"deferrals_preamble", deferrals, []string{"preamble"}},
	{"deferrals_energy", deferrals, []string{"energy"}},
	{"deferrals_nav", deferrals, []string{"nav"}},
	{"preambles_ignored",
		define(counter, "ignored_preambles_total", "Preambles that the reuse rule let a node ignore.", "bss"), nil},
	{"reduced_power",
		define(counter, "reduced_power_transmissions_total", "Channel accesses at less than full power.", "bss"), nil},
	{"downlink_exchanges", define(counter, "downlink_exchanges_total", "OFDMA downlink exchanges.", "bss"), nil},
	{"group_packets",
		define(counter, "group_packets_total", "Broadcast and multicast packets that the AP sent.", "bss"), nil},
	{"group_discards", define(counter, "discarded_group_packets_total",
		"Broadcast and multicast packets that the AP had no room for.", "bss"), nil},
	{"port_discards", define(counter, "discarded_port_frames_total",
		"Ethernet frames that were discarded at a node's wlan0.", "bss"), nil},
	{"video_judged", define(counter, "video_judged_packets_total",
		"Video packets whose receiver has decided whether they were decodable in time.", "bss"), nil},
	{"video_decodable", define(counter, "video_decodable_packets_total",
		"Video packets that arrived in time, with all their lower layers.", "bss"), nil},
}

// nodeSummaries are made of two counts each.
var nodeSummaries = []struct {
	sum, samples string
	metric       metric
}{
	{"lmt_sum", "lmt_samples", define(summary, "announced_lmt", "LMT, sampled at each trigger.", "bss")},
	{"queue_sum", "queue_samples", define(summary, "downlink_user_queue_packets",
		"Length of one user's downlink queue, sampled at a fixed period.", "bss")},
}

// bsss writes every series with the label bss. A counter's sum over that label
// is the lab's total, whatever the cap leaves out.
func (w writer) bsss(s *stats.Snapshot, c *credits) {
	aps, stations := split(s)
	rest := s.Air
	airs := map[string]*stats.Air{noBSS: &rest}
	for i := range aps {
		bss := bssOf(s, &aps[i])
		if airs[bss] == nil {
			airs[bss] = &stats.Air{}
		}
		addAir(airs[bss], aps[i].Air, 1)
		addAir(&rest, aps[i].Air, -1)
		if bss != otherBSSs {
			w.ap(&aps[i])
		}
	}
	for _, c := range s.Channels {
		w.seconds(channelBusy, c.Busy, c.Channel.String())
	}
	members, active := map[string]int64{}, map[string]int64{}
	for i := range stations {
		bss := bssOf(s, &stations[i])
		members[bss]++
		if c.isActive(s, &stations[i]) {
			active[bss]++
		}
	}
	for bss, air := range airs {
		w.air(air, bss)
		w.credit(c.of(bss), bss)
		for _, name := range s.SchemeCounters {
			w.count(schemeEvents, c.of(bss).counts[name], bss, name)
		}
		w.count(bssStations, members[bss], bss)
		w.count(bssActive, active[bss], bss)
	}
}

func (w writer) ap(n *stats.Node) {
	w.value(apPower, watts(n), n.Name)
	w.count(apQueued, int64(n.Status.Queued), n.Name)
	if n.Status.LMT > 0 {
		w.count(lmt, int64(n.Status.LMT), n.Name)
		w.value(collisionProbability, n.Status.CollisionProbability, n.Name)
	}
}

func (w writer) air(a *stats.Air, bss string) {
	w.count(triggers, a.Triggers, bss)
	w.rus(randomRUs, a.RUs, bss)
	w.rus(scheduledRUs, a.ScheduledRUs, bss)
	w.count(transmissions, a.Transmissions, bss)
	w.count(failed, a.Failed, bss)
	w.count(concurrent, a.Concurrent, bss)
	w.seconds(airtime, a.Airtime, bss)
	w.use(a.UplinkUse, bss, "uplink")
	w.use(a.DownlinkUse, bss, "downlink")
}

func (w writer) use(u stats.Use, labels ...string) {
	w.value(channelTaken, float64(u.Taken)/1e6, labels...)
	w.value(channelFilled, float64(u.Filled)/1e6, labels...)
}

func (w writer) rus(m metric, r stats.RUs, bss string) {
	w.count(m, r.Idle, bss, "idle")
	w.count(m, r.Success, bss, "success")
	w.count(m, r.Collision, bss, "collision")
	w.count(m, r.Error, bss, "error")
}

func (w writer) credit(c *credit, bss string) {
	w.count(bssDelivered, c.Delivered, bss)
	w.count(bssBytes, c.Octets, bss)
	w.count(bssDropped, c.Dropped, bss)
	w.mean(bssDelay, c.Delay, bss)
	for _, n := range nodeCounters {
		w.count(n.metric, c.counts[n.count], append([]string{bss}, n.labels...)...)
	}
	for _, n := range nodeSummaries {
		w.summary(n.metric, c.counts[n.samples], float64(c.counts[n.sum]), bss)
	}
}

// addAir adds a to sum, or with a sign of -1 takes it off.
func addAir(sum, a *stats.Air, sign int64) {
	sum.Triggers += sign * a.Triggers
	addRUs(&sum.RUs, a.RUs, sign)
	addRUs(&sum.ScheduledRUs, a.ScheduledRUs, sign)
	addUse(&sum.UplinkUse, a.UplinkUse, sign)
	addUse(&sum.DownlinkUse, a.DownlinkUse, sign)
	sum.Transmissions += sign * a.Transmissions
	sum.Failed += sign * a.Failed
	sum.Concurrent += sign * a.Concurrent
	sum.Airtime += time.Duration(sign) * a.Airtime
}

func addRUs(sum *stats.RUs, r stats.RUs, sign int64) {
	sum.Idle += sign * r.Idle
	sum.Success += sign * r.Success
	sum.Collision += sign * r.Collision
	sum.Error += sign * r.Error
}

func addUse(sum *stats.Use, u stats.Use, sign int64) {
	sum.Taken += stats.ToneMicroseconds(sign) * u.Taken
	sum.Filled += stats.ToneMicroseconds(sign) * u.Filled
}
