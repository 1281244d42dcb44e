package testbed

import (
	"errors"
	"fmt"
	"os"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"

	"github.com/axlab/axlab/medium/radio"
)

// The wire is a bridge in a namespace of its own. Its ports are each AP's TAP,
// and a veth to the namespace of each AP and server.
const (
	// wireMTU lets an oversized frame get as far as an AP, which counts it.
	wireMTU = 65000
	// wireAgeing, in hundredths of a second, outlasts any experiment. A frame for a
	// station then goes to its last AP alone, which delivers it or counts it as lost.
	wireAgeing = 100 * 60 * 60 * 24 * 20
)

// addWire is called in the wire's namespace.
func addWire() error {
	// The bridge is a plain switch, which says nothing and filters nothing. Each
	// setting is the namespace's own, and is missing where its feature is.
	setSysctl("ipv6/conf/default/disable_ipv6", "1")
	for _, filter := range []string{"iptables", "ip6tables", "arptables"} {
		setSysctl("bridge/bridge-nf-call-"+filter, "0")
	}
	return addSwitch(bridgeName)
}

func addSwitch(name string) error {
	// A bridge keeps the link-local groups to itself, of which all but the first three can be let through.
	snooping, ageing, linkLocalGroups := false, uint32(wireAgeing), uint16(0xfff8)
	bridge := &netlink.Bridge{
		LinkAttrs:         linkAttrs(name, nil),
		MulticastSnooping: &snooping, AgeingTime: &ageing, GroupFwdMask: &linkLocalGroups,
	}
	if err := netlink.LinkAdd(bridge); err != nil {
		return fmt.Errorf("cannot make the wire's bridge: %w", err)
	}
	return netlink.LinkSetUp(bridge)
}

// setSysctl changes a setting under net in the calling thread's namespace, if it can.
func setSysctl(name, value string) { _ = os.WriteFile("/proc/sys/net/"+name, []byte(value), 0) }

// addCable is called in a node's namespace. The far end has yet to be plugged in.
func addCable(near netlink.LinkAttrs, id radio.NodeID, far netns.NsHandle) (netlink.Link, error) {
	link := netlink.NewVeth(near)
	link.PeerName, link.PeerNamespace = portName(id), netlink.NsFd(far)
	if err := netlink.LinkAdd(link); err != nil {
		return nil, fmt.Errorf("cannot make a veth pair (is the kernel's veth module there?): %w", err)
	}
	return link, nil
}

// plugIn is called in the wire's namespace, and makes a link there a port of a bridge.
func plugIn(name, switchName string) error {
	bridge, err := netlink.LinkByName(switchName)
	if err != nil {
		return err
	}
	link, err := netlink.LinkByName(name)
	if err != nil {
		return err
	}
	return errors.Join(netlink.LinkSetMTU(link, wireMTU), netlink.LinkSetMaster(link, bridge), netlink.LinkSetUp(link))
}
