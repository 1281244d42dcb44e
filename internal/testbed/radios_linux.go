package testbed

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strconv"

	"github.com/vishvananda/netlink"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/node/kernel"
	"github.com/axlab/axlab/internal/run/driver"
	"github.com/axlab/axlab/internal/testbed/hwsim"
	"github.com/axlab/axlab/internal/testbed/wpa"
	"github.com/axlab/axlab/medium/radio"
)

// A node on the Linux stack has a radio of mac80211_hwsim in its namespace, whose socket
// stands in the place of its TAP. An AP's namespace bridges that radio to the wire.

// radioVariable describes the radio to its node's process.
const radioVariable = "AXLAB_RADIO"

// linuxRadio is one as the lab's daemon holds it. Its node's process gets the exported fields.
type linuxRadio struct {
	hwsim.Radio
	Node string
	// Sockets is the folder in which the node's daemon takes commands.
	Sockets string
	// While it is off, routes has those that the kernel forgets when a link goes down.
	isOff  bool
	routes []netlink.Route
}

// addRadio is addInterface for a node on the Linux stack.
func (w *wiring) addRadio(id radio.NodeID) error {
	n := &w.record.Nodes[id]
	var frequencies []frames.MHz
	with6GHz := false
	for ap := range w.scenario.APs.Count {
		channel := w.scenario.ChannelOf(radio.NodeID(ap))
		frequencies, with6GHz = append(frequencies, channel.Centre()), with6GHz || channel.Band() == frames.Band6GHz
	}
	made, socket, err := hwsim.New(with6GHz)
	if err != nil {
		return err
	}
	r := &linuxRadio{Radio: made, Node: n.Name, Sockets: w.record.wpaPath(n, wpaSockets)}
	w.taps, w.radios[id] = append(w.taps, socket), r
	setSysctl("ipv6/conf/"+wpa.Interface+"/keep_addr_on_down", "1")
	if n.Role == Station {
		slices.Sort(frequencies)
		r.Frequencies = slices.Compact(frequencies)
		return nil
	}
	if _, err := addCable(linkAttrs(wiredInterface, nil), id, w.wire); err != nil {
		return err
	}
	if err := bridgeRadio(n); err != nil {
		return fmt.Errorf("cannot bridge its radio to the wire: %w", err)
	}
	return within(w.wire, func() error { return plugIn(portName(id), bridgeName) })
}

// bridgeRadio is called in an AP's namespace. hostapd brings the radio's interface up.
func bridgeRadio(ap *Node) error {
	mac, macErr := net.ParseMAC(ap.MAC)
	air, airErr := netlink.LinkByName(wpa.Interface)
	cable, cableErr := netlink.LinkByName(wiredInterface)
	bridge := &netlink.Bridge{LinkAttrs: linkAttrs(ap.interfaceName(), mac), MulticastSnooping: new(false)}
	if err := errors.Join(macErr, airErr, cableErr, netlink.LinkAdd(bridge)); err != nil {
		return err
	}
	withoutLinkLocal(air)
	withoutLinkLocal(cable)
	return errors.Join(netlink.LinkSetHardwareAddr(air, mac), hwsim.MakeAP(air), netlink.LinkSetMaster(air, bridge),
		netlink.LinkSetMaster(cable, bridge), netlink.LinkSetUp(cable))
}

// variable returns the entry of the environment by which inheritedRadio knows the radio.
func (r *linuxRadio) variable() string {
	text, _ := json.Marshal(r) // It is plain data.
	return radioVariable + "=" + string(text)
}

// inheritedRadio returns nil if the descriptor that this process was given is a TAP's.
func inheritedRadio(fd int) (driver.Port, error) {
	text := os.Getenv(radioVariable)
	if text == "" {
		return nil, nil
	}
	var r linuxRadio
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		return nil, fmt.Errorf("%s=%s: %w", radioVariable, strconv.Quote(text), err)
	}
	collectGarbageRarely()
	port, err := r.Open(fd)
	if err != nil {
		return nil, err
	}
	port.Others = r.tellHostapd
	return port, nil
}

// tellHostapd passes on what a fault wants of an AP. Standard error is the lab's log.
func (r *linuxRadio) tellHostapd(m *kernel.Message) {
	command := wpa.SwitchChannel(m.Frequency)
	if m.Kind == kernel.Expel {
		command = wpa.Deauthenticate(m.MPDU)
	}
	if err := wpa.Tell(r.Sockets, command); err != nil {
		fmt.Fprintf(os.Stderr, "a fault cannot reach the hostapd of %s, which needs ctrl_interface=%s: %v\n",
			r.Node, wpa.Hostapd.Sockets, err)
	}
}

// switchRadio turns off the radio of a node that is killed, or turns it on again. The kernel
// and the daemon then forget their associations, as the node has.
func (w *wiring) switchRadio(id radio.NodeID, on bool) {
	r := w.radios[id]
	if r == nil || r.isOff != on {
		return
	}
	r.isOff = !on
	err := within(w.namespaces[id], func() error {
		link, err := netlink.LinkByName(wpa.Interface)
		switch {
		case err != nil:
			return err
		case on:
			return r.turnOn(link)
		}
		r.routes, err = netlink.RouteList(link, netlink.FAMILY_ALL)
		return errors.Join(err, netlink.LinkSetDown(link))
	})
	if err != nil {
		w.log.Warn().Err(err).Msgf("a fault cannot reach the radio of %s", w.record.Nodes[id].Name)
	}
}

func (r *linuxRadio) turnOn(link netlink.Link) error {
	if err := netlink.LinkSetUp(link); err != nil {
		return err
	}
	for _, route := range r.routes {
		// A flag of the route's state is refused, and so is a route that the kernel has put back itself.
		route.Flags &= int(netlink.FLAG_ONLINK)
		_ = netlink.RouteAdd(&route)
	}
	return nil
}

// carries reports whether a node's daemon has said that its radio is ready for data.
func (w *wiring) carries(id radio.NodeID) bool {
	isUp := false
	_ = within(w.namespaces[id], func() error { // A link that is gone carries nothing.
		link, err := netlink.LinkByName(wpa.Interface)
		isUp = err == nil && link.Attrs().OperState == netlink.OperUp
		return err
	})
	return isUp
}
