package config

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// Area is the floor on which nodes are placed, from (0, 0).
type Area struct {
	Width  Metres `json:"width" range:"0.1..100000" doc:"In metres."`
	Height Metres `json:"height" range:"0.1..100000" doc:"In metres."`
}

// APs describes the access points.
type APs struct {
	Count          int           `json:"count" range:"1..10000" doc:"Access points."`
	Names          []string      `json:"names" needs:"named-nodes" doc:"Names of the first APs; the others are ap1, ap2 and so on, by position."`
	Placement      string        `json:"placement" enum:"grid,random,rooms,room-grid" needs:"positions,shared-placement" doc:"Where they stand in the area, or [in the building's rooms](buildings.md#rooms). A grid of one is its centre."`
	Height         Metres        `json:"height" range:"0..1000" needs:"positions,shared-placement" doc:"Above the floor, in metres."`
	Band           Band          `json:"band" unit:"GHz" enum:"2.4,5,6" words:"auto=0" doc:"The [band](medium.md#bands) of their channels, in GHz. Under auto, a number that 2.4 or 5 GHz has belongs there."`
	Channels       []int         `json:"channels" range:"1..233" words:"first=-1" needs:"dealt-channels,shared-channels" doc:"Primary channels, dealt to the APs in turn. They overlap as in the real bands. first is 36, or 1 at 2.4 and 6 GHz."`
	Power          frames.DBm    `json:"power" range:"-20..40" needs:"shared-power" doc:"Transmit power in dBm."`
	SSID           string        `json:"ssid" doc:"The network's name, at most 32 octets."`
	BeaconInterval time.Duration `json:"beacon_interval" range:"1ms..60s" words:"off=0s" doc:"Time between beacons, and DCACP's control period."`
	DTIMPeriod     int           `json:"dtim_period" range:"1..255" needs:"dozing" doc:"Beacons from one [DTIM](sleep.md) to the next."`
	QueueLimit     int           `json:"queue_limit" range:"1..2000" needs:"downlink,ap-queue-fills" doc:"Packets that an AP holds for each station."`
}

func defaultAPs() APs {
	return APs{
		Count: 1, Placement: "grid", Channels: []int{FirstChannel}, Power: 20, SSID: "axlab",
		BeaconInterval: 102400 * time.Microsecond, DTIMPeriod: 2, QueueLimit: 256,
	}
}

// Stations describes a set of alike stations.
type Stations struct {
	Count      int        `json:"count" range:"1..19999" doc:"Stations, at most 2007 for each AP."`
	Active     int        `json:"active" range:"0..19999" words:"all=-1" needs:"section-traffic" doc:"How many begin with their traffic on. The others wait for a live command."`
	Names      []string   `json:"names" needs:"named-nodes" doc:"Names of the first stations; the others are numbered by position."`
	Placement  string     `json:"placement" enum:"ring,disc,random,grid,rooms,room-grid" needs:"positions,shared-placement" doc:"On a circle or in a disc around the APs in turn, over the whole area, or [in the building's rooms](buildings.md#rooms)."`
	Radius     Metres     `json:"radius" range:"0..100000" needs:"positions,shared-placement,around-aps" doc:"Radius of the ring or disc, in metres."`
	Height     Metres     `json:"height" range:"0..1000" needs:"positions,shared-placement" doc:"Above the floor, in metres."`
	Power      frames.DBm `json:"power" range:"-20..40" needs:"shared-power" doc:"Transmit power in dBm."`
	Associated bool       `json:"associated" doc:"Whether they begin associated with the strongest AP, or scan and associate over the air."`
	QueueLimit int        `json:"queue_limit" range:"1..2000" needs:"station-queue-fills" doc:"Packets that a station holds."`
	Client
}

func defaultStations() Stations {
	return Stations{
		Count: 20, Active: Auto, Placement: "ring", Radius: 5, Power: 20, Associated: true, QueueLimit: 256,
		Client: defaultClient(),
	}
}

// Group adds stations that are named after it: crowd1, crowd2 and so on. Its
// other keys default to those of `stations`, apart from count, active and names.
type Group struct {
	Name     string `json:"name" doc:"Prefix of the stations' names."`
	Stations `inherit:"stations"`
	Scheme   string  `json:"scheme" doc:"A CSMA/CA scheme makes these stations contend beside a trigger-based network, and answer no trigger. Empty follows access.scheme."`
	Traffic  Traffic `json:"traffic" inherit:"traffic" needs:"shared-traffic" doc:"Defaults to the scenario's traffic."`
}

// Override changes one node. Keys that are left out change nothing.
type Override struct {
	Name      string            `json:"name" doc:"The node."`
	Position  *Point            `json:"position,omitempty" range:"-1000000..1000000" needs:"positions,own-start" doc:"[x, y] or [x, y, z], in metres."`
	Power     *frames.DBm       `json:"power,omitempty" range:"-20..40" doc:"Transmit power in dBm."`
	Band      Band              `json:"band,omitempty" unit:"GHz" enum:"2.4,5,6" doc:"An AP's band in GHz, in place of aps.band."`
	Channel   *int              `json:"channel,omitempty" range:"1..233" doc:"An AP's primary channel."`
	Bandwidth *frames.Bandwidth `json:"bandwidth,omitempty" enum:"20,40,80,160" doc:"An AP's width in MHz, in place of phy.bandwidth, or a station's greatest."`
	Color     *int              `json:"color,omitempty" range:"1..63" doc:"An AP's BSS colour. By default colours are dealt in turn."`
	AP        string            `json:"ap,omitempty" doc:"The AP that a station keeps to, in place of the strongest."`
	MCS       *int              `json:"mcs,omitempty" range:"0..11" doc:"A station's highest MCS, both ways. Where phy.mcs is a number, it uses this in its place."`
	Profile   string            `json:"profile,omitempty" enum:"he,ofdm" needs:"he" doc:"ofdm makes a station an 802.11a/g client."`
	Streams   int               `json:"streams,omitempty" range:"1..4" needs:"he" doc:"The most spatial streams that a station has."`
	PowerSave string            `json:"power_save,omitempty" enum:"off,dtim,twt" doc:"Whether a station dozes."`
	TWT       *TWT              `json:"twt,omitempty" needs:"twt" doc:"A station's interval, duration and kind, as in stations.twt."`
	Traffic   []Traffic         `json:"traffic,omitempty" inherit:"traffic" doc:"A station's traffic, or a list of its [flows](#several-flows). Each starts from the scenario's."`
	Waypoints []Waypoint        `json:"waypoints,omitempty" needs:"route-matters" doc:"The node moves in straight lines through these."`
	Track     string            `json:"track,omitempty" needs:"route-matters,track-begins" doc:"A [CSV file](files.md#a-track-from-a-file) of time, x, y and perhaps z, in place of waypoints."`
	Stack     string            `json:"stack,omitempty" enum:"tap,linux" needs:"testbed" doc:"In place of stack."`
	Daemon    string            `json:"daemon,omitempty" needs:"linux-stack" doc:"In place of daemon: auto, none, or the path of [your own file](linux-stack.md#your-own-daemons) for hostapd or wpa_supplicant."`

	// TrackPoints holds the rows of Track. The loader reads them.
	TrackPoints []Waypoint `json:"-"`
}

// Route returns the node's waypoints, whichever key gave them.
func (o Override) Route() []Waypoint {
	if o.Track != "" {
		return o.TrackPoints
	}
	return o.Waypoints
}

// Waypoint is where a node is at one time.
type Waypoint struct {
	At       time.Duration `json:"at" range:"0s..8760h" doc:"Emulated time of arrival."`
	Position Point         `json:"position" range:"-1000000..1000000" doc:"[x, y] or [x, y, z], in metres."`
}

// AllGroups returns `stations` as a group called sta, then the other groups.
func (s *Scenario) AllGroups() []Group {
	return append([]Group{{Name: "sta", Stations: s.Stations, Traffic: s.Traffic}}, s.Groups...)
}

// NodeNames returns every node's name in id order: APs, stations, then groups.
func (s *Scenario) NodeNames() []string {
	names := numbered(nil, "ap", s.APs.Names, s.APs.Count)
	for _, g := range s.AllGroups() {
		names = numbered(names, g.Name, g.Names, g.Count)
	}
	return names
}

// Station is one station, with the keys that its group and its entry of `nodes` give it.
type Station struct {
	ID   radio.NodeID
	Name string
	// Group is entry number Set of AllGroups, and Place the station's own number in it. Both count from 0.
	Group      *Group
	Set, Place int
	Client     Client
	// Flows may be shared with other stations.
	Flows []Traffic
}

// AllStations returns them in id order.
func (s *Scenario) AllStations() []Station {
	entries := map[string]*Override{}
	for i := range s.Nodes {
		entries[s.Nodes[i].Name] = &s.Nodes[i]
	}
	names := s.NodeNames()
	stations := make([]Station, 0, len(names))
	for set, g := range s.AllGroups() {
		flows := []Traffic{g.Traffic}
		for place := range g.Count {
			id := s.APs.Count + len(stations)
			station := Station{radio.NodeID(id), names[id], &g, set, place, g.Client, flows}
			if own := entries[station.Name]; own != nil {
				station.Client = g.Client.With(own)
				if own.Traffic != nil {
					station.Flows = own.Traffic
				}
			}
			stations = append(stations, station)
		}
	}
	return stations
}

// NodeFinder returns a function that finds a node by a name from a table. Letter case
// matters only between names that differ in nothing else.
func (s *Scenario) NodeFinder() func(name string) (id radio.NodeID, exists bool) {
	exact, folded := map[string]radio.NodeID{}, map[string]radio.NodeID{}
	for id, name := range s.NodeNames() {
		exact[name], folded[strings.ToLower(name)] = radio.NodeID(id), radio.NodeID(id)
	}
	return func(name string) (radio.NodeID, bool) {
		id, exists := exact[name]
		if !exists {
			id, exists = folded[strings.ToLower(name)]
		}
		return id, exists
	}
}

func numbered(names []string, prefix string, given []string, count int) []string {
	names = slices.Grow(names, count)
	for i := range count {
		if i < len(given) {
			names = append(names, given[i])
		} else {
			names = append(names, prefix+strconv.Itoa(i+1))
		}
	}
	return names
}
