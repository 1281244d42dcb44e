package lab

import (
	"cmp"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
)

// describeStations applies the groups and the stations' own keys, and returns who begins associated.
func (n *Network) describeStations() (associated []bool) {
	for _, described := range n.Scenario.AllStations() {
		station, g := &n.Nodes[described.ID], described.Group
		station.Power, station.QueueLimit = g.Power, g.QueueLimit
		active := g.Active == config.Auto || described.Place < g.Active
		station.Member = config.Member{Station: station.ID, Flows: described.Flows, Active: active}
		station.Access.Scheme = cmp.Or(g.Scheme, station.Access.Scheme)
		n.describeClient(station, described.Client)
		associated = append(associated, g.Associated)
	}
	return associated
}

func (n *Network) describeClient(station *config.Node, client config.Client) {
	station.PowerSave, station.TWT, station.Member.Client = client.PowerSave, client.TWT, client.Limits(&station.PHY)
	if client.MCS != config.Auto && station.PHY.MCS != config.Auto {
		station.Member.MCS, station.PHY.MCS = new(frames.MCS(client.MCS)), client.MCS
	}
	if !station.Member.Client.Legacy {
		return
	}
	station.PHY.Profile, station.PHY.Streams, station.PHY.MCS = "ofdm", 1, min(station.PHY.MCS, 7)
	station.Access.Aggregation = 1
	if !n.schemes.Contends(station.Access.Scheme) {
		station.Access.Scheme = "dcf"
	}
}
