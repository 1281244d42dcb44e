package lab

import (
	"fmt"
	"reflect"
	"slices"

	apnode "github.com/axlab/axlab/ap"
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/registry"
	"github.com/axlab/axlab/medium/air"
	"github.com/axlab/axlab/medium/propagation"
	"github.com/axlab/axlab/medium/radio"
)

// Network is a scenario laid out: who is where, and what each node knows.
type Network struct {
	Scenario *config.Scenario
	// Nodes and Positions are indexed by node id, the APs first.
	Nodes     []config.Node
	Positions []config.Point

	ids       map[string]radio.NodeID
	waypoints []route
	site      propagation.Site
	schemes   registry.Set
}

// Plan lays out a valid scenario.
func Plan(s *config.Scenario, schemes registry.Set) (*Network, error) {
	names := s.NodeNames()
	n := &Network{
		Scenario: s, Nodes: make([]config.Node, len(names)), Positions: place(s),
		ids: make(map[string]radio.NodeID, len(names)), site: propagation.SiteOf(s), schemes: schemes,
	}
	shared := s.Settings()
	for i, name := range names {
		node := &n.Nodes[i]
		*node = shared
		node.ID, node.Name, node.Seed = radio.NodeID(i), name, radio.Mix(s.Seed, uint64(i))
		n.ids[name] = node.ID
	}
	for i := range n.aps() {
		ap := &n.Nodes[i]
		ap.IsAP, ap.Power, ap.QueueLimit = true, s.APs.Power, s.APs.QueueLimit
		channel := n.channelOf(ap.ID, &config.Override{})
		ap.BSS = config.BSS{AP: ap.ID, Channel: channel, Color: config.DealtColor(ap.ID)}
	}
	associated := n.describeStations()
	n.override()
	if err := n.associate(associated); err != nil {
		return nil, err
	}
	n.introduceStations()
	n.cutTraces()
	return n, nil
}

func (n *Network) aps() []config.Node      { return n.Nodes[:n.Scenario.APs.Count] }
func (n *Network) stations() []config.Node { return n.Nodes[n.Scenario.APs.Count:] }

func (n *Network) channelOf(ap radio.NodeID, own *config.Override) frames.Channel {
	band, number := n.Scenario.APs.ChannelOf(int(ap), own)
	channel, _ := band.Channel(number)
	return channel
}

// ID returns the id of the node with a name.
func (n *Network) ID(name string) (radio.NodeID, error) {
	id, ok := n.ids[name]
	if !ok {
		return 0, fmt.Errorf("there is no node called %q", name)
	}
	return id, nil
}

// AddPort lets a node carry Ethernet frames from outside. It must come before
// the fleet is made.
func (n *Network) AddPort(id radio.NodeID) { config.AddPort(n.Nodes, id) }

// Trace has every node report enough to follow single packets. It must come before the fleet is made.
func (n *Network) Trace() {
	for i := range n.Nodes {
		n.Nodes[i].Traced = true
	}
}

func (n *Network) override() {
	for _, o := range n.Scenario.Nodes {
		id := n.ids[o.Name]
		node := &n.Nodes[id]
		if start := startOf(o); start != nil {
			n.Positions[id] = *start
		}
		if o.Power != nil {
			node.Power = *o.Power
		}
		if node.IsAP {
			node.BSS.Channel = n.channelOf(id, &o)
		}
		if o.Color != nil {
			node.BSS.Color = frames.Color(*o.Color)
		}
		if o.Bandwidth != nil && node.IsAP {
			node.PHY.Bandwidth = *o.Bandwidth
		}
		if o.AP != "" {
			node.BSS.AP, node.Pinned = n.ids[o.AP], true
		}
		if len(o.Route()) > 0 {
			n.waypoints = append(n.waypoints, route{id, append([]config.Waypoint{{Position: n.Positions[id]}}, o.Route()...)})
		}
	}
}

// associate puts each station that begins associated in the BSS of its own AP,
// or of the strongest that has room.
func (n *Network) associate(associated []bool) error {
	finder := newAPFinder(n)
	var channels []frames.Channel
	for _, ap := range n.aps() {
		if !slices.Contains(channels, ap.BSS.Channel) {
			channels = append(channels, ap.BSS.Channel)
		}
	}
	for i := range n.stations() {
		station := &n.stations()[i]
		station.Channels = channels
		if station.OnLinux() {
			station.BSS.Channel = channels[0]
			continue
		}
		best, bestLevel := finder.strongestWithRoom(station)
		if !associated[i] {
			if best != nil {
				best.ExpectsStrangers, station.ExpectsStrangers = true, true
			}
			if best != nil && station.Member.HasDownlink() {
				best.Expected = append(best.Expected, station.ID)
			}
			continue
		}
		if best == nil {
			return fmt.Errorf("no AP has room for %s: an AP takes %d stations", station.Name, frames.MaxAID)
		}
		aid, loss := frames.AID(len(best.Members)+1), best.Power.Over(bestLevel)
		if best.OnLinux() {
			// hostapd deals out AIDs from 1 up.
			aid = frames.MaxAID + 1 - aid
		}
		station.BSS, station.Member.AID, station.Member.Loss = best.BSS, aid, loss
		known := config.Member{Station: station.ID, AID: aid, Loss: loss, Client: station.Member.Client}
		best.Members = append(best.Members, known)
	}
	for i := range n.stations() {
		station := &n.stations()[i]
		station.PHY.Bandwidth = n.Nodes[station.BSS.AP].PHY.Bandwidth
		station.ExpectsStrangers = station.ExpectsStrangers || n.Nodes[station.BSS.AP].ExpectsStrangers
	}
	return nil
}

// introduceStations tells every AP what traffic each station has.
func (n *Network) introduceStations() {
	var profiles []config.Profile
	for i := range n.stations() {
		station := &n.stations()[i]
		v := config.Profile{
			Active: station.Member.Active, Contends: n.schemes.Contends(station.Access.Scheme), Power: station.Power,
			Flows: slices.Clone(station.Member.Flows), MCS: station.Member.MCS,
		}
		v.OFDMA = v.Contends && station.Access.Scheme == n.Scenario.Access.Scheme && station.Downlink.Mode == "ofdma"
		if last := len(profiles) - 1; last >= 0 {
			if v.First, v.Count = profiles[last].First, profiles[last].Count; reflect.DeepEqual(v, profiles[last]) {
				profiles[last].Count++
				continue
			}
		}
		v.First, v.Count = station.ID, 1
		profiles = append(profiles, v)
	}
	for i := range n.aps() {
		n.Nodes[i].Profiles = profiles
	}
}

// FeedsBack reports whether the triggers' feedback bits are known to be in use.
func (n *Network) FeedsBack() bool {
	ap := &n.Nodes[0]
	access := n.schemes.Chosen(registry.Access, ap)
	if access.Trigger == nil {
		return false
	}
	_, feedsBack := access.Trigger(n.schemes.Values(access, ap)).(*apnode.RUFeedback)
	return feedsBack
}

// switchTarget returns the channel that a fault of kind channel moves its AP to.
func (n *Network) switchTarget(f *config.Fault) frames.Channel {
	return n.Nodes[n.ids[f.Node]].BSS.Channel.Band().Channel(f.Channel)
}

// bsss returns where each AP is in the spectrum, and then where the scenario's faults take any.
func (n *Network) bsss() (list []air.BSS) {
	for _, ap := range n.aps() {
		list = append(list, air.BSS{Channel: ap.BSS.Channel, Width: ap.PHY.Bandwidth})
	}
	for _, f := range n.Scenario.Faults {
		if f.Kind == "channel" {
			list = append(list, air.BSS{Channel: n.switchTarget(&f), Width: n.Nodes[n.ids[f.Node]].PHY.Bandwidth})
		}
	}
	return list
}
