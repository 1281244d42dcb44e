package scenario

import (
	"slices"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/registry"
	"github.com/axlab/axlab/schemes"
)

// condition is something without which a key has no effect. It must hold
// wherever the key might have one, as a false warning misleads.
type condition struct {
	// problem stands in place of "has no effect".
	problem string
	// needs finishes "it needs", in a warning and in the key reference.
	needs string
	holds func(subject) bool
}

const (
	onIdealChannel = "has no effect on the ideal channel"
	someLossModel  = "channel.model log-distance or tgax"
	ofdmaDownlink  = "OFDMA downlink traffic (downlink.mode ofdma, or auto under a trigger-based access.scheme)"
)

// conditions holds what the `needs` tags of package config name.
var conditions = map[string]condition{
	// The run.
	"timed": {"has no effect, as triggers ends the run", "triggers 0",
		func(s subject) bool { return s.Triggers == 0 || s.Duration == 0 }},
	"link": {"has no effect in a single process", "processes other than none, outside a sweep",
		func(s subject) bool { return s.Processes != config.ProcessNone || s.setting.Remote }},
	"testbed": {"", "axlab testbed", func(s subject) bool { return s.ports }},
	"linux-stack": {"", "nodes on the Linux stack (axlab testbed --stack linux)",
		func(s subject) bool { return s.ports && len(s.OnLinux()) > 0 }},

	// The PHY and the channel.
	"flat":          {"", "phy.profile flat", subject.flat},
	"he":            {"", "phy.profile he", func(s subject) bool { return s.PHY.Profile == "he" }},
	"real-rus":      {"", "phy.profile he", func(s subject) bool { return !s.flat() }},
	"path-loss":     {onIdealChannel, someLossModel, subject.pathLoss},
	"exponent":      {"", "channel.model log-distance", subject.usesExponent},
	"tgax":          {"", "channel.model tgax", func(s subject) bool { return s.Channel.Model == "tgax" }},
	"ports":         {"", "nodes with a wlan0 (axlab testbed)", func(s subject) bool { return s.ports }},
	"on-off-fading": {"", "channel.fading on-off", func(s subject) bool { return s.Channel.Fading == "on-off" }},
	"fading":        {"", "a channel.fading other than none", func(s subject) bool { return s.Channel.Fading != "none" }},
	"something-fades": {"", "a channel.coherence_time other than exchange, or " + ofdmaDownlink,
		func(s subject) bool { return s.Channel.CoherenceTime > 0 || s.ofdmaDownlink }},

	// The building.
	"rooms":       {"", "several building.columns or rows, or a placement in rooms", subject.usesRooms},
	"inner-walls": {"", "several building.columns or rows", subject.hasInnerWalls},
	"storeys":     {"", "several building.floors", func(s subject) bool { return s.Building.Floors > 1 }},

	// Places.
	"positions": {onIdealChannel, someLossModel,
		func(s subject) bool { return s.pathLoss() || s.nearestAP || s.setting.Map }},
	"route-matters": {onIdealChannel, someLossModel,
		func(s subject) bool { return s.pathLoss() || s.nearestAP && startsOnRoute(s.node) || s.setting.Map }},
	"area": {"", "placement random or grid for some stations, or several APs", subject.usesArea},
	"around-aps": {"", "placement ring or disc",
		func(s subject) bool { return s.set.placement == "ring" || s.set.placement == "disc" }},
	"track-begins": {"has its first row after the run's end", "times that count from 0", subject.trackBegins},
	"own-start":    {"", "no waypoint at 0s", func(s subject) bool { return !startsOnRoute(s.node) }},

	// Sets of nodes.
	"several-aps": {"", "an aps.count above 1", func(s subject) bool { return s.APs.Count > 1 }},
	"named-nodes": {"has surplus names, which have no effect", "a count as high as the list is long",
		func(s subject) bool { return s.set.givenNames <= len(s.set.names) }},
	"dealt-channels": {"has surplus channels, which have no effect", "an aps.count as high as the list is long",
		func(s subject) bool { return len(s.APs.Channels) <= s.APs.Count }},
	"shared-placement": notOverridden("position", ownPosition),
	"shared-channels":  notOverridden("channel", ownChannel),
	"shared-power":     notOverridden("power", ownPower),
	"shared-traffic":   notOverridden("traffic", ownTraffic),
	"section-traffic": {"", "a traffic.kind other than none",
		func(s subject) bool { return slices.ContainsFunc(s.set.traffic, hasPackets) }},
	"station-queue-fills": {"", "uplink traffic that is not saturated", subject.stationQueueFills},
	"ap-queue-fills":      {"", "downlink traffic that is not saturated", subject.apQueueFills},

	// Stations that doze.
	"twt":     {"", "power_save twt", subject.usesTWT},
	"any-twt": {"", "stations with power_save twt", func(s subject) bool { return s.HasPowerSave("twt") }},
	"dozing":  {"", "stations with power_save dtim or twt", func(s subject) bool { return s.Dozes() || s.ports }},

	// One traffic section.
	"packets":  {"", "a traffic.kind other than none", func(s subject) bool { return hasPackets(s.traffic) }},
	"arrivals": {"", "traffic.kind poisson, constant or on-off", trafficIs("poisson", "constant", "on-off")},
	"bursts":   {"", "traffic.kind on-off", trafficIs("on-off")},
	"video":    {"", "traffic.kind video", trafficIs("video")},
	"video-packets": {"", "traffic.kind video with a video_share above 0, or a trace with layers",
		func(s subject) bool { return hasVideo(s.traffic) }},
	// A testbed's --crowd takes its payload from a section without packets.
	"drawn-packets": {"", "a traffic.kind other than none or trace",
		func(s subject) bool { return !trafficIs("none", "trace")(s) || s.ports && !hasPackets(s.traffic) }},
	"trace":         {"", "traffic.kind trace", trafficIs("trace")},
	"trace-begins":  {"has no packet before the run's end", "a packet within warmup + duration", subject.traceBegins},
	"stops-in-time": {"has no effect after the run's end", "a time within warmup + duration", subject.stopsInTime},

	// The traffic as a whole.
	"traffic": {"", "traffic",
		func(s subject) bool { return s.triggeredUplink || s.contendedUplink || s.downlinkData() }},
	"arrivals-queue": {"", "traffic that is not saturated", subject.anyArrivals},
	"downlink":       {"", "traffic.direction downlink or both", subject.downlinkData},
	"any-video":      {"", "traffic.kind video, or a trace with layers", func(s subject) bool { return s.anyVideo }},
	"ofdma-downlink": {"", ofdmaDownlink, func(s subject) bool { return s.ofdmaDownlink }},
	// Without OFDMA a slot still says how often mean_queue is sampled.
	"slots": {"has no effect on the air", ofdmaDownlink, func(s subject) bool { return s.ofdmaDownlink }},
	"single-user-data": {"", "data sent by CSMA/CA (an access.scheme such as dcf, or a single-user downlink)",
		subject.singleUserData},
	"acks": {"", "frames sent by CSMA/CA (an access.scheme such as dcf, or a single-user downlink)",
		func(s subject) bool { return s.singleUserData() || s.mayAssociate() }},
	"a-mpdus": {"", "more than an OFDMA downlink on phy.profile flat",
		func(s subject) bool { return !s.flat() || s.triggeredUplink || s.singleUserData() }},
	"block-acks": {"", "uplink triggers, or single-user data with an access.aggregation above 1",
		func(s subject) bool { return s.uplinkTriggers() || s.singleUserData() && s.Access.Aggregation > 1 }},

	"aggregation": {"", "an access.aggregation above 1", func(s subject) bool { return s.Access.Aggregation > 1 }},

	// What the access scheme does.
	"triggered-scheme": {"", "a trigger-based access.scheme", subject.sendsTriggers},
	"contend": {"", "access.contend, under a trigger-based access.scheme",
		func(s subject) bool { return s.sendsTriggers() && s.Access.Contend }},
	"edca": {"", "access.scheme edca, or access.contend", subject.usesEDCA},
	"scheduled-uplink": {"", "uplink traffic under access.scheme scheduled, or access.scheduled_rus above 0",
		func(s subject) bool { return s.triggeredUplink && (!s.randomAccess() || s.Access.ScheduledRUs > 0) }},
	"categories": {"", "access.scheme edca, or a trigger-based one",
		func(s subject) bool { return s.usesEDCA() || s.sendsTriggers() }},
	"triggers": {"", "a trigger-based access.scheme, with uplink or OFDMA downlink traffic",
		func(s subject) bool { return s.uplinkTriggers() || s.ofdmaDownlink }},
	"uplink-triggers": {"", "uplink traffic under a trigger-based access.scheme", subject.uplinkTriggers},
	"triggered-data": {"", "uplink traffic under a trigger-based access.scheme",
		func(s subject) bool { return s.triggeredUplink }},
	"longer-packets": {"", "an uplink payload at least as long",
		func(s subject) bool { return s.Access.RAPayload <= s.longestTriggered }},
	"random-access": {"", "an access.scheme with random-access RUs, such as uora", subject.randomAccess},
	"polls": {"", "an access.scheme that polls, such as scheduled",
		func(s subject) bool { return s.sendsTriggers() && !s.randomAccess() }},
	"mu-mimo": {"", "an access.scheme with MU-MIMO, such as mora", subject.multiUserMIMO},

	// One fault.
	"fault-begins": {"the fault has no effect, as the run has ended by then", "a time before warmup + duration",
		subject.faultBegins},
	"move-matters": {"a move has no effect on the ideal channel", someLossModel + " for a move",
		func(s subject) bool { return s.fault.Kind != "move" || s.pathLoss() || s.setting.Map }},
	"delay-matters": {"a delay has no effect on a station without packets", "traffic or a wlan0 for a delay",
		func(s subject) bool { return s.fault.Kind != "delay" || !s.isSilent(s.fault.Subject()) }},
	"frame-sent": {"the fault has no effect, as no such frame is sent", "a type of frame that the scenario sends",
		subject.frameIsSent},
}

// notOverridden is the condition of a set's key that entries of `nodes` can replace.
func notOverridden(key string, hasOwn func(config.Override) bool) condition {
	return condition{
		needs: "a node without its own " + key + " in nodes",
		holds: func(s subject) bool { return s.set.someLack(hasOwn) },
	}
}

func trafficIs(kinds ...string) func(subject) bool {
	return func(s subject) bool { return slices.Contains(kinds, s.traffic.Kind) }
}

// usesEDCA reports whether any node does.
func (f *facts) usesEDCA() bool {
	return f.sendsTriggers() && f.Access.Contend ||
		slices.ContainsFunc(f.schemesInUse, func(s *schemes.Scheme) bool { return s.EDCA })
}

func (f *facts) randomAccess() bool { return f.setting.Schemes.RandomAccess(f.Access.Scheme) }

// multiUserMIMO holds for an outside scheme with an AP's side, which may announce time slots.
func (s subject) multiUserMIMO() bool {
	mayAnnounce := func(added schemes.Scheme) bool { return added.Name == s.Access.Scheme && added.Trigger != nil }
	set := s.setting.Schemes
	return set.Find(registry.Access, s.Access.Scheme).MUMIMO || slices.ContainsFunc(set, mayAnnounce)
}

// usesExponent allows for a scheme that reckons with it on any channel.
func (s subject) usesExponent() bool {
	reckonsWithIt := func(s *schemes.Scheme) bool { return s.PathLoss }
	return s.Channel.Model == "log-distance" || slices.ContainsFunc(s.schemesInUse, reckonsWithIt)
}

func (s subject) hasInnerWalls() bool { return s.Building.Columns*s.Building.Rows > 1 }

func (s subject) usesRooms() bool {
	inRooms := func(set *nodeSet) bool { return config.PlacesInRooms(set.placement) }
	return s.hasInnerWalls() || inRooms(s.apSet) || slices.ContainsFunc(s.stationSets, inRooms)
}

// usesArea fails if no node is placed in it, and for one AP with every station around it, which it merely shifts.
func (s subject) usesArea() bool {
	overArea := func(set *nodeSet) bool { return set.placement == "random" || set.placement == "grid" }
	if config.PlacesInRooms(s.APs.Placement) {
		return slices.ContainsFunc(s.stationSets, overArea)
	}
	placed := func(o config.Override) bool { return o.Position != nil || len(o.Route()) > 0 }
	moves := func(f config.Fault) bool { return f.Position != nil }
	return s.setting.Map || s.APs.Count > 1 || slices.ContainsFunc(s.stationSets, overArea) ||
		slices.ContainsFunc(s.Nodes, placed) || slices.ContainsFunc(s.Faults, moves) || len(s.Walls) > 0 || s.usesRooms()
}

// stationQueueFills allows for a saturated source, which queues only what one exchange can take.
func (s subject) stationQueueFills() bool {
	return slices.ContainsFunc(s.set.traffic, func(t config.Traffic) bool {
		return t.Up() && (t.Kind != "saturated" || s.set.queueLimit < s.Access.Aggregation)
	})
}

func (s subject) anyArrivals() bool {
	arrives := func(t config.Traffic) bool { return hasPackets(t) && t.Kind != "saturated" }
	hasArrivals := func(set *nodeSet) bool { return slices.ContainsFunc(set.traffic, arrives) }
	return slices.ContainsFunc(s.stationSets, hasArrivals)
}

func (s subject) apQueueFills() bool {
	perExchange := s.Access.Aggregation
	if s.flat() && s.ofdmaDownlink {
		perExchange = max(perExchange, s.Downlink.Subchannels)
	}
	return s.downlinkArrivals || s.set.queueLimit < perExchange
}

// usesTWT goes by a node's own power_save. A set's periods may be there for any station that inherits them.
func (s subject) usesTWT() bool {
	return s.node.PowerSave == "twt" || s.node.PowerSave == "" && s.HasPowerSave("twt")
}

func (s subject) stopsInTime() bool {
	end, known := s.end()
	return !known || s.traffic.Stop <= end
}

func (s subject) faultBegins() bool {
	end, known := s.end()
	return !known || s.fault.At < end
}

func (s subject) isSilent(node string) bool {
	return slices.ContainsFunc(s.stationSets, func(set *nodeSet) bool {
		return slices.Contains(set.names, node) && !slices.ContainsFunc(set.traffic, hasPackets)
	})
}

func (s subject) frameIsSent() bool {
	triggers := s.uplinkTriggers() || s.ofdmaDownlink
	switch s.fault.Frame {
	case "trigger":
		return triggers
	case "block-ack":
		return triggers || s.Access.Aggregation > 1
	case "rts", "cts":
		return s.Access.RTSCTS && s.singleUserData()
	case "block-ack-request":
		return s.Access.Aggregation > 1
	case "action":
		return s.Access.Aggregation > 1 || s.HasPowerSave("twt")
	case "beacon":
		return s.APs.BeaconInterval > 0
	}
	return true
}
