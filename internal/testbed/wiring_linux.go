package testbed

import (
	"context"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"sync"

	"github.com/rs/zerolog"
	"github.com/vishvananda/netns"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/medium/radio"
)

// wiring is a lab's network as its daemon holds it. All but the names of the
// nodes' namespaces goes away with the daemon.
type wiring struct {
	record *Record
	log    zerolog.Logger
	// hub holds the control network, the medium's socket and the crowd, and wire
	// the APs' bridge. Neither has a name.
	hub, wire  netns.NsHandle
	namespaces []netns.NsHandle
	// taps are indexed by node id. They stay open here, so that they outlive a node's process.
	taps []*os.File
	// radios has those of the nodes on the Linux stack, whose sockets are among the taps.
	radios map[radio.NodeID]*linuxRadio

	scenario *config.Scenario
	// relays has those of the servers that have had a fault.
	relays map[string]*relay
	// stopped has, for each station that is down, its TAP's count of drops at the last look.
	stopped     map[radio.NodeID]uint64
	stoppedLock sync.Mutex
}

func newWiring(r *Record, s *config.Scenario, log zerolog.Logger) *wiring {
	return &wiring{
		record: r, scenario: s, log: log, hub: netns.None(), wire: netns.None(),
		relays: map[string]*relay{}, stopped: map[radio.NodeID]uint64{}, radios: map[radio.NodeID]*linuxRadio{},
	}
}

// build makes the namespaces and their links. close must follow even if it fails.
func (w *wiring) build(ctx context.Context) (err error) {
	w.hub, err = w.record.newNamespace(addControlBridge)
	if err != nil {
		return err
	}
	w.wire, err = w.record.newNamespace(addWire)
	if err != nil {
		return err
	}
	if err := prepareNamespaceDir(); err != nil {
		return fmt.Errorf("cannot prepare %s: %w", namespaceDir, err)
	}
	for i := range w.record.Nodes {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := w.addNode(radio.NodeID(i)); err != nil {
			return fmt.Errorf("cannot set %s up: %w", w.record.Nodes[i].Name, err)
		}
	}
	// Putting a relay in later may cost a frame.
	for _, f := range w.scenario.Faults {
		if f.Kind != "kill" && slices.Contains(w.scenario.Servers, f.Subject()) {
			if _, err := w.relayOf(f.Subject()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *wiring) addNode(id radio.NodeID) error {
	n := &w.record.Nodes[id]
	ns, err := w.record.newNamespace(func() error {
		if id == 0 && !hasIPv6() {
			w.log.Warn().Msg("this kernel has IPv6 turned off, so the lab has IPv4 only")
		}
		if err := mountNamespace(n.namespacePath()); err != nil {
			return err
		}
		if err := w.addInterface(id); err != nil {
			return err
		}
		if err := w.record.adoptInterface(n); err != nil || n.Role == Server {
			return err
		}
		return addControlLink(id, w.hub)
	})
	w.namespaces = append(w.namespaces, ns)
	if err != nil || n.Role == Server {
		return err
	}
	return within(w.hub, func() error { return attachControlLink(id) })
}

// addInterface is called in the node's namespace. A station's interface is its
// TAP. An AP's TAP is on the wire, where the AP's namespace is a host like a server.
func (w *wiring) addInterface(id radio.NodeID) error {
	n := &w.record.Nodes[id]
	if n.Linux {
		return w.addRadio(id)
	}
	if n.Role == Station {
		return w.addTAP(n.interfaceName())
	}
	if _, err := addCable(linkAttrs(n.interfaceName(), nil), id, w.wire); err != nil {
		return err
	}
	return within(w.wire, func() error {
		if err := plugIn(portName(id), bridgeName); err != nil || n.Role == Server {
			return err
		}
		name := "radio" + strconv.Itoa(int(id))
		if err := w.addTAP(name); err != nil {
			return err
		}
		return plugIn(name, bridgeName)
	})
}

func (w *wiring) addTAP(name string) error {
	tap, err := openTAP(name)
	if err == nil {
		w.taps = append(w.taps, tap)
	}
	return err
}

// newFleet gives each node with a namespace a process inside it, and shares the
// crowd out as the scenario's `processes` says.
func (w *wiring) newFleet(o nodeproc.Options, crowdProcesses config.Processes) (remote *nodeproc.Remote, err error) {
	o.Bind, o.Start, o.Local, o.Groups = netip.AddrPortFrom(mediumAddr, 0).String(), w.start, nil, nil
	for id := range w.taps {
		o.Groups = append(o.Groups, []radio.NodeID{radio.NodeID(id)})
	}
	crowd := o.Nodes[len(w.taps):]
	o.Groups = append(o.Groups, nodeproc.Split(crowd, crowdProcesses)...)
	for i := 0; crowdProcesses == config.ProcessNone && i < len(crowd); i++ {
		o.Local = append(o.Local, crowd[i].ID)
	}
	err = within(w.hub, func() (err error) {
		remote, err = nodeproc.NewRemote(o)
		return err
	})
	return remote, err
}

// start is nodeproc.Options.Start.
func (w *wiring) start(nodes []radio.NodeID, cmd *exec.Cmd) error {
	ns := w.hub
	if id := int(nodes[0]); id < len(w.taps) {
		ns = w.namespaces[id]
		cmd.Env = append(cmd.Env, tapVariable+"="+strconv.Itoa(3+len(cmd.ExtraFiles)))
		cmd.ExtraFiles = append(cmd.ExtraFiles, w.taps[id])
	}
	if r := w.radios[nodes[0]]; r != nil {
		cmd.Env = append(cmd.Env, r.variable())
	}
	_, err := visit(entering(ns), cmd.Start)
	return err
}

func (w *wiring) close() {
	// The kernel takes tens of milliseconds over each TAP, but can overlap them.
	var closing sync.WaitGroup
	for _, tap := range w.taps {
		closing.Go(func() { tap.Close() })
	}
	for _, r := range w.relays {
		closing.Go(r.close)
	}
	closing.Wait()
	for _, ns := range append(w.namespaces, w.hub, w.wire) {
		ns.Close()
	}
}
