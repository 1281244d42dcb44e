package testbed

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"

	"github.com/axlab/axlab/medium/radio"
)

// The control network carries the link between the nodes and the medium: a
// bridge in the hub, and a veth to each node. Its ports are isolated, so nothing
// gets from node to node but over the air. Its neighbours are permanent, so it
// takes no room in the neighbour table, which all namespaces share.
const (
	bridgeName  = "bridge"
	controlName = "ctl0"
)

var mediumAddr, mediumMAC = controlAddrs(-1)

// controlAddrs gives the medium, as node -1, 10.12.0.1, and the nodes what follows.
func controlAddrs(id radio.NodeID) (netip.Addr, net.HardwareAddr) {
	high, low := byte((id+2)>>8), byte(id+2)
	return netip.AddrFrom4([4]byte{10, 12, high, low}), net.HardwareAddr{2, 0, 10, 12, high, low}
}

func portName(id radio.NodeID) string { return "node" + strconv.Itoa(int(id)) }

func linkAttrs(name string, mac net.HardwareAddr) netlink.LinkAttrs {
	attrs := netlink.NewLinkAttrs()
	attrs.Name, attrs.HardwareAddr = name, mac
	return attrs
}

// addControlBridge is called in the hub.
func addControlBridge() error {
	bridge := &netlink.Bridge{LinkAttrs: linkAttrs(bridgeName, mediumMAC)}
	if err := netlink.LinkAdd(bridge); err != nil {
		return fmt.Errorf("cannot make a bridge (is the kernel's bridge module there?): %w", err)
	}
	withoutLinkLocal(bridge)
	return errors.Join(netlink.AddrAdd(bridge, &netlink.Addr{IPNet: network(mediumAddr, 16)}),
		netlink.LinkSetUp(bridge))
}

// addControlLink is called in the node's namespace.
func addControlLink(id radio.NodeID, hub netns.NsHandle) error {
	addr, mac := controlAddrs(id)
	link, err := addCable(linkAttrs(controlName, mac), id, hub)
	if err != nil {
		return err
	}
	withoutLinkLocal(link)
	return errors.Join(
		netlink.LinkSetMulticastOff(link), netlink.LinkSetUp(link),
		netlink.AddrAdd(link, &netlink.Addr{IPNet: network(addr, 32), Peer: network(mediumAddr, 32)}),
		addNeighbour(link, mediumAddr, mediumMAC))
}

// attachControlLink is called in the hub.
func attachControlLink(id radio.NodeID) error {
	bridge, err := netlink.LinkByName(bridgeName)
	if err != nil {
		return err
	}
	port, err := netlink.LinkByName(portName(id))
	if err != nil {
		return err
	}
	withoutLinkLocal(port)
	addr, mac := controlAddrs(id)
	return errors.Join(
		netlink.LinkSetMaster(port, bridge), netlink.LinkSetIsolated(port, true), netlink.LinkSetUp(port),
		addNeighbour(bridge, addr, mac))
}

func addNeighbour(link netlink.Link, addr netip.Addr, mac net.HardwareAddr) error {
	return netlink.NeighAdd(&netlink.Neigh{
		LinkIndex: link.Attrs().Index, State: netlink.NUD_PERMANENT, IP: addr.AsSlice(), HardwareAddr: mac,
	})
}
