package config

import (
	"cmp"
	"slices"
	"time"

	"github.com/axlab/axlab/frames"
)

// Client holds the keys that make stations differ: what they can do, and when they doze.
type Client struct {
	Profile   string           `json:"profile" enum:"he,ofdm" needs:"he" doc:"ofdm makes them [802.11a/g clients](clients.md)."`
	Streams   int              `json:"streams" range:"1..4" words:"all=0" needs:"he" doc:"The most spatial streams that they have."`
	Bandwidth frames.Bandwidth `json:"bandwidth" enum:"20,40,80,160" words:"any=0" doc:"Their greatest width in MHz."`
	MCS       int              `json:"mcs" range:"0..11" words:"any=-1" doc:"Their highest MCS, both ways. Where phy.mcs is a number, they use this in its place."`
	PowerSave string           `json:"power_save" enum:"off,dtim,twt" doc:"Whether they [doze](sleep.md), and wake for DTIM beacons or at target wake times."`
	TWT       TWT              `json:"twt" needs:"twt"`
}

// TWT is the agreement that a station asks for. In an entry of `nodes`, a key that is left out is its group's.
type TWT struct {
	Interval time.Duration `json:"interval,omitempty" range:"2ms..60s" doc:"Time from one service period to the next."`
	Duration time.Duration `json:"duration,omitempty" range:"1ms..261ms" doc:"Length of a service period. It is rounded to 256us, and above 65ms to 1024us."`
	Kind     string        `json:"kind,omitempty" enum:"individual,broadcast" doc:"Whether a station has periods of its own, or joins some that beacons announce."`
}

func defaultClient() Client {
	return Client{
		Profile: "he", MCS: Auto, PowerSave: "off",
		TWT: TWT{Interval: time.Second, Duration: 10240 * time.Microsecond, Kind: "individual"},
	}
}

// With returns the client of a station that has an entry in `nodes`.
func (c Client) With(o *Override) Client {
	c.Profile, c.Streams = cmp.Or(o.Profile, c.Profile), cmp.Or(o.Streams, c.Streams)
	c.PowerSave = cmp.Or(o.PowerSave, c.PowerSave)
	if o.Bandwidth != nil {
		c.Bandwidth = *o.Bandwidth
	}
	if o.MCS != nil {
		c.MCS = *o.MCS
	}
	if own := o.TWT; own != nil {
		c.TWT = TWT{
			cmp.Or(own.Interval, c.TWT.Interval), cmp.Or(own.Duration, c.TWT.Duration), cmp.Or(own.Kind, c.TWT.Kind),
		}
	}
	return c
}

// IsLegacy reports whether the client is an 802.11a/g one in an 802.11ax network.
func (c *Client) IsLegacy(phy *PHY) bool { return c.Profile == "ofdm" && phy.Profile == "he" }

// Limits returns what the client lacks of a network's PHY. At a fixed MCS its own is no limit, but stands in place.
func (c *Client) Limits(phy *PHY) frames.Client {
	limits := frames.Client{Bandwidth: c.Bandwidth, Streams: min(c.Streams, phy.Streams)}
	if c.IsLegacy(phy) {
		limits = frames.Client{Legacy: true, Bandwidth: 20, Streams: 1}
	}
	if phy.MCS == Auto {
		limits.MCSs = c.MCS + 1
	}
	return limits
}

// HasPowerSave reports whether a set of stations, or an entry of `nodes`, has that value of power_save.
func (s *Scenario) HasPowerSave(mode string) bool {
	return slices.ContainsFunc(s.AllGroups(), func(g Group) bool { return g.PowerSave == mode }) ||
		slices.ContainsFunc(s.Nodes, func(o Override) bool { return o.PowerSave == mode })
}

// Dozes reports whether any station has a power_save.
func (s *Scenario) Dozes() bool { return s.HasPowerSave("dtim") || s.HasPowerSave("twt") }

// Energy gives the power that a radio draws in each state.
type Energy struct {
	Transmit frames.Milliwatts `json:"transmit" range:"0..100000" doc:"While it sends, in mW."`
	Receive  frames.Milliwatts `json:"receive" range:"0..100000" doc:"While a PPDU for it arrives, in mW."`
	Idle     frames.Milliwatts `json:"idle" range:"0..100000" doc:"For the rest of the time that it is awake, in mW."`
	Doze     frames.Milliwatts `json:"doze" range:"0..100000" doc:"While it dozes, in mW."`
}

// defaultEnergy has the currents of ns-3's WifiRadioEnergyModel, at 3 V.
func defaultEnergy() Energy { return Energy{Transmit: 1140, Receive: 939, Idle: 819, Doze: 99} }
