package scenario

import (
	"slices"
	"time"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/schemes"
)

// facts is what will happen in a run, as far as its scenario tells.
type facts struct {
	*config.Scenario
	setting      Setting
	schemesInUse []*schemes.Scheme

	apSet *nodeSet
	// stationSets follows AllGroups.
	stationSets []*nodeSet
	// ports says that the APs and `stations` may carry traffic from outside.
	ports bool

	// The ways in which data goes.
	triggeredUplink, contendedUplink, ofdmaDownlink, singleUserDownlink bool
	// longestTriggered is the longest payload that is sent in answer to a trigger.
	longestTriggered int
	// anyVideo says that some packets are video, and downlinkArrivals that some
	// downlink packets come whether or not their queue has room.
	anyVideo, downlinkArrivals bool
	// newcomers says that some stations begin unassociated, and nearestAP that
	// some begin with whichever of several APs is best placed.
	newcomers, nearestAP bool
}

// nodeSet is the APs, `stations` or a group.
type nodeSet struct {
	names []string
	// givenNames counts the entries of the section's `names`.
	givenNames int
	placement  string
	queueLimit int
	// overrides are the entries of `nodes` for its members.
	overrides []config.Override
	// traffic lists every kind that one of its stations has.
	traffic []config.Traffic
}

// someLack reports whether a member takes a value from the set, for want of its own.
func (n *nodeSet) someLack(hasOwn func(config.Override) bool) bool {
	return len(n.overrides) < len(n.names) ||
		slices.ContainsFunc(n.overrides, func(o config.Override) bool { return !hasOwn(o) })
}

func ownTraffic(o config.Override) bool  { return o.Traffic != nil }
func ownPower(o config.Override) bool    { return o.Power != nil }
func ownChannel(o config.Override) bool  { return o.Channel != nil }
func ownAP(o config.Override) bool       { return o.AP != "" }
func isLegacy(o config.Override) bool    { return o.Profile == "ofdm" }
func ownPosition(o config.Override) bool { return o.Position != nil || startsOnRoute(o) }

func startsOnRoute(o config.Override) bool { return len(o.Route()) > 0 && o.Route()[0].At == 0 }

func hasVideo(t config.Traffic) bool { return t.Layered() && (t.Kind != "video" || t.VideoShare > 0) }

func hasPackets(t config.Traffic) bool { return t.Kind != "none" }

func newFacts(s *config.Scenario, setting Setting) *facts {
	f := &facts{Scenario: s, setting: setting, schemesInUse: setting.Schemes.InUse(s)}
	f.sortNodes()
	sends := func(set *nodeSet) bool { return slices.ContainsFunc(set.traffic, hasPackets) }
	// A scenario does not say that it is for a testbed, but one that would otherwise be pointless is.
	f.ports = setting.Ports || !slices.ContainsFunc(f.stationSets, sends) || !sends(f.stationSets[0]) && s.Duration == 0
	if f.ports {
		outside := config.Traffic{Kind: "poisson", Direction: "both", Payload: config.PortMTU}
		f.stationSets[0].traffic = append(f.stationSets[0].traffic, outside)
	}
	for i, g := range s.AllGroups() {
		set := f.stationSets[i]
		for _, t := range set.traffic {
			f.noteTraffic(t, g.Scheme == "" || g.Scheme == s.Access.Scheme)
			if g.Profile == "ofdm" || slices.ContainsFunc(set.overrides, isLegacy) {
				f.noteTraffic(t, false)
			}
		}
		f.newcomers = f.newcomers || !g.Associated
		f.nearestAP = f.nearestAP || s.APs.Count > 1 && g.Associated && set.someLack(ownAP)
	}
	return f
}

// sortNodes puts every node, with its entry of `nodes`, in its set.
func (f *facts) sortNodes() {
	overrides := make(map[string]config.Override, len(f.Nodes))
	for _, o := range f.Nodes {
		overrides[o.Name] = o
	}
	names := f.NodeNames()
	nextSet := func(count int, given []string, placement string, queueLimit int) *nodeSet {
		set := &nodeSet{names: names[:count], givenNames: len(given), placement: placement, queueLimit: queueLimit}
		names = names[count:]
		for _, name := range set.names {
			if o, ok := overrides[name]; ok {
				set.overrides = append(set.overrides, o)
			}
		}
		return set
	}
	f.apSet = nextSet(f.APs.Count, f.APs.Names, f.APs.Placement, f.APs.QueueLimit)
	for _, g := range f.AllGroups() {
		set := nextSet(g.Count, g.Names, g.Placement, g.QueueLimit)
		if set.someLack(ownTraffic) {
			set.traffic = append(set.traffic, g.Traffic)
		}
		for _, o := range set.overrides {
			set.traffic = append(set.traffic, o.Traffic...)
		}
		f.stationSets = append(f.stationSets, set)
	}
}

func (f *facts) noteTraffic(t config.Traffic, followsScheme bool) {
	answersTriggers := followsScheme && f.sendsTriggers()
	switch {
	case t.Up() && answersTriggers:
		f.triggeredUplink, f.longestTriggered = true, max(f.longestTriggered, t.LongestPayload())
		f.contendedUplink = f.contendedUplink || f.Access.Contend
	case t.Up():
		f.contendedUplink = true
	}
	switch {
	case t.Down() && (followsScheme && f.Downlink.Mode == "ofdma" || answersTriggers && f.Downlink.Mode == "auto"):
		f.ofdmaDownlink = true
	case t.Down():
		f.singleUserDownlink = true
	}
	f.anyVideo = f.anyVideo || hasVideo(t)
	f.downlinkArrivals = f.downlinkArrivals || t.Down() && t.Kind != "saturated"
}

func (f *facts) sendsTriggers() bool  { return !f.setting.Schemes.Contends(f.Access.Scheme) }
func (f *facts) pathLoss() bool       { return f.Channel.Model != "ideal" }
func (f *facts) flat() bool           { return f.PHY.Profile == "flat" }
func (f *facts) downlinkData() bool   { return f.ofdmaDownlink || f.singleUserDownlink }
func (f *facts) singleUserData() bool { return f.contendedUplink || f.singleUserDownlink }

// uplinkTriggers reports whether the AP asks for data, or for association requests.
func (f *facts) uplinkTriggers() bool {
	forNewcomers := f.Access.UnassociatedRUs > 0 || f.Access.UnassociatedRUs == config.Auto && f.newcomers
	return f.triggeredUplink || f.randomAccess() && forNewcomers
}

// mayAssociate reports whether a station may ever have to join an AP over the air.
func (f *facts) mayAssociate() bool {
	return f.newcomers || len(f.Faults) > 0 || f.pathLoss() || f.Channel.Losses != "" || f.Channel.FadesEveryPPDU()
}

// end returns the emulated time at which the run ends, if that is known.
func (f *facts) end() (end time.Duration, known bool) {
	return f.Warmup + f.Duration, f.Duration > 0 && f.Triggers == 0
}

// subject is what a condition is asked about: the run, and the sections around one key.
type subject struct {
	*facts
	set     *nodeSet
	traffic config.Traffic
	node    config.Override
	fault   config.Fault
}

// within returns the subject of the keys in a section.
func (s subject) within(section any) subject {
	switch section := section.(type) {
	case config.APs:
		s.set = s.apSet
	case config.Traffic:
		s.traffic = section
	case config.Override:
		s.node = section
	case config.Fault:
		s.fault = section
	}
	return s
}
