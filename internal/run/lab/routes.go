package lab

import (
	"github.com/axlab/axlab/medium"
	"github.com/axlab/axlab/medium/radio"
)

// downlinkRoute is the AP to which the wired network sends a station's built-in downlink.
// There is always one, so the load is offered once wherever the station is.
type downlinkRoute struct {
	first, now radio.NodeID
	// hasJoined is false while the station is only expected there.
	hasJoined bool
}

// firstRoutes returns the routes of a network, by station.
func firstRoutes(n *Network) map[radio.NodeID]downlinkRoute {
	routes := make(map[radio.NodeID]downlinkRoute, len(n.stations()))
	for _, ap := range n.aps() {
		for _, m := range ap.Members {
			routes[m.Station] = downlinkRoute{ap.ID, ap.ID, true}
		}
		for _, station := range ap.Expected {
			routes[station] = downlinkRoute{ap.ID, ap.ID, false}
		}
	}
	return routes
}

// followJoins logs each station that has joined this AP, and tells its last one.
func (l *Lab) followJoins(ap radio.NodeID, reports []radio.Report) {
	for i := range reports {
		if reports[i].Kind != radio.Joined {
			continue
		}
		station := reports[i].Peer
		l.watch.joins.note(l, station, ap)
		route, known := l.downlinks[station]
		if known && route.now != ap {
			l.command(route.now, radio.Command{Kind: radio.RouteElsewhere, Station: station})
		}
		if !known {
			route.first = medium.AnyNode
		}
		l.downlinks[station] = downlinkRoute{route.first, ap, true}
		if l.faults.begun["delay"] > 0 {
			l.delayTraffic(station)
		}
	}
}

// commandRoutes tells an AP that was away which stations' downlink it has.
func (l *Lab) commandRoutes(ap radio.NodeID) {
	for _, station := range l.network.stations() {
		route, known := l.downlinks[station.ID]
		switch {
		case !known:
		case route.now != ap:
			l.command(ap, radio.Command{Kind: radio.RouteElsewhere, Station: station.ID})
		case route.first != ap:
			l.command(ap, radio.Command{Kind: radio.RouteHere, Station: station.ID})
		}
	}
}
