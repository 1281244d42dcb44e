package hwsim

import (
	"context"
	"fmt"
	"os"
	"syscall"
	"time"

	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/node/kernel"
	"github.com/axlab/axlab/internal/testbed/doorbell"
)

const (
	// mostDrained keeps a flood from holding up a step.
	mostDrained = 1024
	// shortestFrame is the least that the driver takes.
	shortestFrame = 24
	// askEvery is short beside the 110 ms for which a scan listens to a channel.
	askEvery = 5 * time.Millisecond
)

// Port is a radio as a node's driver.Port, which carries kernel.Messages. It leaves
// frames in the socket until the node asks for them.
type Port struct {
	Radio
	*doorbell.Bell
	// Others, if set, takes the messages that are not for the kernel.
	Others func(*kernel.Message)

	socket socket
	buffer []byte
	// overflows is the socket's count when Missed last asked, and early counts the frames from before Open.
	overflows uint32
	early     int
	// endScan is nil unless the kernel scans.
	endScan context.CancelFunc
}

// Open takes over a radio's socket.
func (r Radio) Open(fd int) (_ *Port, err error) {
	p := r.port(socket(fd))
	p.overflows, p.early = p.socket.overflows(), p.discard()
	p.Bell, err = doorbell.New(fd)
	if err != nil {
		return nil, fmt.Errorf("cannot use the radio: %w", err)
	}
	return p, nil
}

func (r Radio) port(s socket) *Port {
	return &Port{Radio: r, socket: s, buffer: make([]byte, longestMessage)}
}

// Discard fails the frames that wait for a radio whose node has no process, and counts them.
func (r Radio) Discard(socket *os.File) int { return r.port(socketOf(socket)).discard() }

func (p *Port) discard() (frames int) {
	for {
		message, waited := p.socket.receive(p.buffer)
		if !waited {
			return frames
		}
		if p.commandOf(message) == cmdFrame {
			p.report(&kernel.Message{Ticket: transmitOf(message).Ticket})
			frames++
		}
	}
}

// commandOf returns 0 for a message that is not the driver's.
func (p *Port) commandOf(message syscall.NetlinkMessage) uint8 {
	if message.Header.Type != p.Family || len(message.Data) < nl.SizeofGenlmsg {
		return 0
	}
	return message.Data[0]
}

func transmitOf(message syscall.NetlinkMessage) *kernel.Message {
	m, order := &kernel.Message{Kind: kernel.Transmit}, nl.NativeEndian()
	attributes, _ := nl.ParseRouteAttr(message.Data[nl.SizeofGenlmsg:]) // The node refuses a message without a frame.
	for _, a := range attributes {
		switch a.Attr.Type {
		case attrFrame:
			m.MPDU = a.Value
		case attrCookie:
			m.Cookie = order.Uint64(a.Value)
		case attrFlags:
			m.NoAck = order.Uint32(a.Value)&flagNoAck != 0
		case attrFrequency:
			m.Frequency = frames.MHz(order.Uint32(a.Value))
		case attrTxInfo:
			m.Rate = int8(a.Value[0])
		}
	}
	return m
}

// Drain implements driver.Port.
func (p *Port) Drain() (batch [][]byte) {
	for range mostDrained {
		message, waited := p.socket.receive(p.buffer)
		if !waited {
			break
		}
		if m := p.take(message); m != nil {
			batch = append(batch, m.Encode())
		}
	}
	p.Drained()
	return batch
}

// take returns what the node is to know of a message, if anything. The driver
// announces an address of the radio's at the start of a scan, and withdraws it at the end.
func (p *Port) take(message syscall.NetlinkMessage) *kernel.Message {
	switch command := p.commandOf(message); {
	case command == cmdFrame:
		return transmitOf(message)
	case command == cmdAddAddress && p.endScan == nil && len(p.Frequencies) > 0:
		var scan context.Context
		scan, p.endScan = context.WithCancel(context.Background())
		go p.askChannels(scan)
	case p.endScan == nil:
	case command == cmdDelAddress:
		p.endScan()
		p.endScan = nil
		return &kernel.Message{Kind: kernel.Scanning}
	case message.Header.Type == unix.NLMSG_ERROR && verdictOf(message) == nil:
		return &kernel.Message{Kind: kernel.Scanning, Frequency: frames.MHz(message.Header.Seq)}
	}
	return nil
}

// askChannels finds out where a scan listens. The driver does not say, but it refuses a frame
// of any other channel. The frame that asks is an Ack for nobody, which the kernel then drops.
func (p *Port) askChannels(scan context.Context) {
	ack := new(frames.Ack).Append(nil)
	for ticks := time.Tick(askEvery); scan.Err() == nil; <-ticks {
		for _, frequency := range p.Frequencies {
			request := p.reception(&kernel.Message{Frequency: frequency, MPDU: ack})
			request.Flags, request.Seq = request.Flags|unix.NLM_F_ACK, uint32(frequency)
			_ = p.socket.send(request) // The next round asks again.
		}
	}
}

func (p *Port) reception(m *kernel.Message) *nl.NetlinkRequest {
	mpdu := m.MPDU
	if len(mpdu) < shortestFrame {
		mpdu = make([]byte, shortestFrame)
		copy(mpdu, m.MPDU)
	}
	return newRequest(p.Family, cmdFrame, nl.NewRtAttr(attrReceiver, p.Name[:]), nl.NewRtAttr(attrFrame, mpdu),
		number(attrRxRate, 0), number(attrSignal, int(m.Signal)), number(attrFrequency, int(m.Frequency)))
}

// Write implements driver.Port. The kernel refuses a frame if its radio is off, or on another channel.
func (p *Port) Write(messages [][]byte) {
	for _, octets := range messages {
		p.write(octets)
	}
}

func (p *Port) write(octets []byte) {
	switch m, err := kernel.Decode(octets); {
	case err != nil:
	case m.Kind == kernel.Receive:
		_ = p.socket.send(p.reception(&m))
	case m.Kind == kernel.Outcome:
		p.report(&m)
	case p.Others != nil:
		p.Others(&m)
	}
}

// report is refused for a frame that the driver no longer remembers.
func (p *Port) report(m *kernel.Message) {
	var flags int
	switch {
	case m.NoAck:
		flags = flagNoAck
	case m.Acked:
		flags = flagAcked
	}
	const noRate = 0xff
	attempts := []byte{byte(m.Rate), byte(max(m.Attempts, 1)), noRate, 0, noRate, 0, noRate, 0}
	_ = p.socket.send(newRequest(p.Family, cmdTxInfo, nl.NewRtAttr(attrTransmitter, p.Name[:]),
		nl.NewRtAttr(attrCookie, nl.Uint64Attr(m.Cookie)), nl.NewRtAttr(attrTxInfo, attempts),
		number(attrFlags, flags), number(attrSignal, int(m.Signal))))
}

// Missed implements driver.Port.
func (p *Port) Missed() int {
	overflows := p.socket.overflows()
	missed := p.early + int(overflows-p.overflows)
	p.overflows, p.early = overflows, 0
	return missed
}

// Address implements driver.Port. A node on the Linux stack has only its own.
func (*Port) Address() frames.Addr { return frames.Addr{} }

// SetCarrier implements driver.Port. The kernel sees to that itself.
func (*Port) SetCarrier(bool) {}
