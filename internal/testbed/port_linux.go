package testbed

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"strconv"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/run/driver"
	"github.com/axlab/axlab/internal/testbed/doorbell"
)

// tapVariable tells a node's process which of its descriptors is its TAP.
const tapVariable = "AXLAB_TAP"

const (
	// readOctets holds the longest IP packet, with the headers before it.
	readOctets = longestRun + 256
	// mostDrained keeps a flood from holding up a step.
	mostDrained = 1024
	// busyAfter is how many frames make a port worth a larger heap. A lab may have a thousand idle ones.
	busyAfter = 10_000
)

// tapPort leaves frames in the kernel's queue until the node asks for them.
type tapPort struct {
	tap
	*doorbell.Bell
	// in and out are for one read and one write.
	in, out []byte
	address frames.Addr
	// dropped is the kernel's count when Missed last asked. It cannot have
	// grown unless frames have come since, or there has been no carrier.
	dropped               uint64
	mayHaveGrown, carrier bool
	// early counts the frames that were sent before the port was opened.
	early   int
	carried int
}

// InheritedPort returns the TAP or the radio that a lab's daemon gave this process, or nil.
func InheritedPort() (driver.Port, error) {
	fd, err := strconv.Atoi(os.Getenv(tapVariable))
	if err != nil {
		return nil, nil
	}
	if port, err := inheritedRadio(fd); port != nil || err != nil {
		return port, err
	}
	return newTAPPort(fd)
}

// OpenPort makes a TAP for a node that is started by hand, or opens one that is
// there. Once the node's config is known, bringUp makes the TAP ready for use.
func OpenPort(name string) (port driver.Port, bringUp func(*config.Node), err error) {
	existing, _ := netlink.LinkByName(name) // Most often there is none.
	file, err := openTAP(name)
	switch {
	case errors.Is(err, unix.EBUSY):
		return nil, nil, fmt.Errorf("another program has the TAP %s", name)
	case errors.Is(err, unix.EINVAL) && existing != nil:
		return nil, nil, fmt.Errorf("%s is not a plain TAP; give a new name, and bridge or route to it", name)
	case errors.Is(err, fs.ErrPermission):
		return nil, nil, fmt.Errorf("%w; use sudo, or have root run: ip tuntap add %s mode tap user %d",
			err, name, os.Geteuid())
	case err != nil:
		return nil, nil, errors.Join(err, checkTUN())
	}
	defer file.Close()
	fd, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, nil, err
	}
	first := tap(fd).address()
	bringUp = func(cfg *config.Node) {
		// The user may have changed the TAP meanwhile, or own one that only root can change.
		link, err := netlink.LinkByName(name)
		if err != nil {
			return
		}
		if existing == nil && frames.Addr(link.Attrs().HardwareAddr) == first {
			mac := cfg.ID.Addr()
			_ = netlink.LinkSetHardwareAddr(link, mac[:])
		}
		suitToWiFi(name)
		_ = netlink.LinkSetUp(link)
	}
	port, err = newTAPPort(fd)
	return port, bringUp, err
}

func newTAPPort(fd int) (_ driver.Port, err error) {
	p := &tapPort{tap: tap(fd), in: make([]byte, readOctets)}
	p.address = p.tap.address()
	p.dropped, _ = p.tap.dropped()
	p.early = p.discard()
	p.Bell, err = doorbell.New(fd)
	if err != nil {
		return nil, fmt.Errorf("cannot use the TAP: %w", err)
	}
	return p, nil
}

func (p *tapPort) Drain() (batch [][]byte) {
	otherSource := false
	for len(batch) < mostDrained {
		n := p.read(p.in)
		if n < offloadOctets {
			break
		}
		otherSource = otherSource || frames.Addr(p.in[offloadOctets:][6:12]) != p.address
		batch = appendFrames(batch, p.in[:n])
	}
	if otherSource {
		p.address = p.tap.address()
	}
	p.mayHaveGrown = p.mayHaveGrown || len(batch) > 0
	p.carry(len(batch))
	p.Drained()
	return batch
}

func (p *tapPort) Address() frames.Addr { return p.address }

func (p *tapPort) Missed() int {
	missed := p.early
	p.early = 0
	if !p.mayHaveGrown && !doorbell.Readable(int(p.tap)) {
		return missed
	}
	// Asking fails if the interface is gone, or on its way to another namespace.
	if dropped, err := p.tap.dropped(); err == nil {
		missed += int(dropped - p.dropped)
		p.dropped, p.mayHaveGrown = dropped, !p.carrier
	}
	return missed
}

// SetCarrier leaves it to the next Missed to ask after the interface. That also has the
// kernel act on the change at once, where it might wait a second and then miss a short one.
func (p *tapPort) SetCarrier(on bool) {
	p.setCarrier(on)
	p.carrier, p.mayHaveGrown = on, true
}

// Write fails only while the interface is down or gone, and then a frame has no taker.
func (p *tapPort) Write(frames [][]byte) {
	p.carry(len(frames))
	for taken := 0; len(frames) > 0; frames = frames[taken:] {
		p.out, taken = appendRun(p.out[:0], frames)
		_, _ = unix.Write(int(p.tap), p.out)
	}
}

func (p *tapPort) carry(frames int) {
	if p.carried < busyAfter && p.carried+frames >= busyAfter {
		collectGarbageRarely()
	}
	p.carried += frames
}

// collectGarbageRarely is for a process that holds little, and through which every packet passes.
func collectGarbageRarely() { debug.SetGCPercent(400) }
