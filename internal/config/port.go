package config

import "github.com/axlab/axlab/medium/radio"

const (
	ethernetHeader, vlanTag = 14, 4
	// LongestPortFrame is the longest Ethernet frame that a port takes: a full one with two VLAN tags.
	LongestPortFrame = ethernetHeader + 2*vlanTag + PortMTU
)

// AddPort lets one of a run's nodes carry Ethernet frames from outside. The APs
// must then allow for a station's longest, which may be a payload with its header on.
func AddPort(nodes []Node, id radio.NodeID) {
	nodes[id].Port = true
	for i := 0; !nodes[id].IsAP && nodes[i].IsAP; i++ {
		nodes[i].MaxUplink = max(nodes[i].MaxUplink, LongestPortFrame)
	}
}

// MayCarryEthernet is true for a node with a port, and for an AP if any station has one.
func (n *Node) MayCarryEthernet() bool { return n.Port || n.MaxUplink >= LongestPortFrame }
