// Package port is the Ethernet side of a node, with the delay line of the delay fault.
package port

import (
	"math/rand/v2"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/node/ip"
	"github.com/axlab/axlab/medium/radio"
)

// Port is a node's Ethernet side. A nil Port is that of a node without one.
//
// An AP's port is a bridge's, and takes any source. A station's belongs to one
// interface, whose MAC address may change.
type Port struct {
	isAP bool
	// own is the station's address on the air, and address its interface's.
	own, address frames.Addr
	// former is the interface's address before the last change. Frames from it may still be on their way.
	former frames.Addr
	// mustAnnounce says that the AP may not know the interface's address.
	mustAnnounce bool

	delay   delay
	in, out line
	// discards counts frames that were malformed, too long, or found no room.
	discards int64
}

// New returns the port of a node, or nil if it has none.
func New(cfg *config.Node, seed uint64) *Port {
	if !cfg.Port {
		return nil
	}
	rng := rand.New(radio.Source(seed, radio.ForJitter))
	own := cfg.ID.Addr()
	return &Port{isAP: cfg.IsAP, own: own, address: own, former: own, delay: delay{rng: rng}}
}

// Handle takes the events that concern the port, passes on the frames that are
// due out, and calls send for those that are due in.
func (p *Port) Handle(ev *radio.Event, out *radio.Answer, send func(Ethernet)) {
	var arrived [][]byte
	switch {
	case ev.Kind == radio.Commanded && ev.Detail.Command.Kind == radio.SetDelay:
		p.delay.mean, p.delay.jitter = ev.Detail.Command.Delay, ev.Detail.Command.Jitter
	case ev.Kind == radio.Input || ev.Kind == radio.Start:
		p.follow(ev.Detail.Address)
		arrived = ev.Detail.Ethernet
	}
	if p.mustAnnounce {
		p.mustAnnounce = false
		send(wrap(Announcement(p.address).bytes()))
	}
	for _, frame := range arrived {
		p.receive(ev.At, frame, out, send)
	}
	for p.in.due() <= ev.At {
		send(p.forAir(p.in.take()))
	}
	for p.out.due() <= ev.At {
		out.Ethernet = append(out.Ethernet, p.out.take())
	}
}

func (p *Port) follow(address frames.Addr) {
	if !p.isAP && address != p.address && address != (frames.Addr{}) {
		p.former, p.address, p.mustAnnounce = p.address, address, true
	}
}

// Joined tells a station's port that the station has a new AP.
func (p *Port) Joined() {
	if p != nil && p.address != p.own {
		p.mustAnnounce = true
	}
}

func (p *Port) receive(now radio.Time, frame []byte, out *radio.Answer, send func(Ethernet)) {
	switch {
	case len(frame) < ethernetHeader:
		p.discards++
	case len(frame) > config.LongestPortFrame:
		p.discards++
		out.Refuse(radio.NoPeer, radio.TooLong, 1)
	case p.isForeign(parse(frame).From):
		out.Refuse(radio.NoPeer, radio.ForeignAddress, 1)
	case !p.delay.holds(p.in):
		send(p.forAir(frame))
	default:
		hadRoom := p.in.add(now.Add(p.delay.draw()), frame)
		if !hadRoom {
			p.discards++
			out.Refuse(radio.NoPeer, radio.QueueFull, 1)
		}
	}
}

func (p *Port) isForeign(source frames.Addr) bool {
	return !p.isAP && source != p.address && source != p.former && source != p.own
}

// forAir wraps a station's frame if that is from a changed address, or could be taken for a wrapped one.
func (p *Port) forAir(frame []byte) Ethernet {
	e := parse(frame)
	if !p.isAP && (e.From != p.own || e.EtherType == ip.TypeEthernet) {
		return wrap(frame)
	}
	return e
}

// Deliver passes a received packet to the outside.
func (p *Port) Deliver(now radio.Time, e Ethernet, out *radio.Answer) {
	switch {
	case p == nil:
		return
	case p.isAP:
	case !e.To.IsGroup():
		e.To = p.address
	case e.From == p.address:
		// The AP has repeated the station's own broadcast.
		return
	}
	if !p.delay.holds(p.out) {
		out.Ethernet = append(out.Ethernet, e.bytes())
		return
	}
	hadRoom := p.out.add(now.Add(p.delay.draw()), e.bytes())
	if !hadRoom {
		p.discards++
	}
}

// Timer returns when the next held frame is due.
func (p *Port) Timer() radio.Time {
	if p == nil {
		return radio.Never
	}
	return min(p.in.due(), p.out.due())
}

// Count adds the port's counter to a status.
func (p *Port) Count(status *radio.Status) {
	if p != nil {
		status.Count("port_discards", p.discards)
	}
}
