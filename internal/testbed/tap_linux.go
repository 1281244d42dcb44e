package testbed

import (
	"errors"
	"fmt"
	"os"
	"unsafe"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"

	"github.com/axlab/axlab/frames"
)

const (
	tunDevice = "/dev/net/tun"
	// tapFrames is how many frames, or runs of them, a TAP holds for its node: at least 45 ms of a gigabit.
	tapFrames = 4096
)

// openTAP makes a TAP in the calling thread's namespace, or opens one that is
// there. Each of its frames comes after an offload header.
func openTAP(name string) (*os.File, error) {
	fd, err := openTAPDescriptor(name, unix.IFF_VNET_HDR)
	if err != nil {
		return nil, err
	}
	// A TAP that outlasts this process would keep the offloads for a program that knows none.
	var state unix.Ifreq
	if err := unix.IoctlIfreq(fd, unix.TUNGETIFF, &state); err == nil && state.Uint16()&unix.IFF_PERSIST == 0 {
		// If this fails, the kernel does that work itself.
		_ = unix.IoctlSetInt(fd, unix.TUNSETOFFLOAD, unix.TUN_F_CSUM|unix.TUN_F_TSO4|unix.TUN_F_TSO6)
	}
	// A descriptor that is still blocking stays out of this process's poller.
	return os.NewFile(uintptr(fd), name), unix.SetNonblock(fd, true)
}

// openPolledTAP makes one that this process is to read, with whole frames and no header.
func openPolledTAP(name string) (*os.File, error) {
	fd, err := openTAPDescriptor(name, 0)
	if err != nil {
		return nil, err
	}
	err = unix.SetNonblock(fd, true)
	return os.NewFile(uintptr(fd), name), err
}

func openTAPDescriptor(name string, flags uint16) (int, error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return 0, err
	}
	fd, err := unix.Open(tunDevice, unix.O_RDWR|unix.O_CLOEXEC, 0)
	if err != nil {
		return 0, fmt.Errorf("cannot open %s: %w", tunDevice, err)
	}
	request.SetUint16(unix.IFF_TAP | unix.IFF_NO_PI | flags)
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		unix.Close(fd)
		return 0, fmt.Errorf("cannot make a TAP: %w", err)
	}
	if link, err := netlink.LinkByName(name); err == nil {
		_ = netlink.LinkSetTxQLen(link, tapFrames) // A user may open a TAP that only root can change.
	}
	return fd, nil
}

// tap is the descriptor of a TAP. Its methods work in whatever namespace the interface is.
type tap int

// read returns how much of a frame it has put in buffer, or 0 if none waits.
func (t tap) read(buffer []byte) int {
	n, _ := unix.Read(int(t), buffer)
	return min(max(n, 0), len(buffer))
}

// discard throws away the frames that wait, and counts them.
func (t tap) discard() (frames int) {
	buffer := make([]byte, readOctets)
	for range tapFrames {
		n := t.read(buffer)
		if n < offloadOctets {
			break
		}
		frames += len(appendFrames(nil, buffer[:n]))
	}
	return frames
}

// address returns the interface's MAC address, or zeros if it is gone.
func (t tap) address() frames.Addr {
	var request struct {
		name    [unix.IFNAMSIZ]byte
		family  uint16
		address frames.Addr
		_       [16]byte
	}
	_ = ioctl(int(t), unix.SIOCGIFHWADDR, unsafe.Pointer(&request))
	return request.address
}

// setCarrier does nothing if the interface is gone.
func (t tap) setCarrier(on bool) {
	value := 0
	if on {
		value = 1
	}
	_ = unix.IoctlSetPointerInt(int(t), unix.TUNSETCARRIER, value)
}

// dropped returns how many frames have ever found the TAP full or, where the kernel counts that, without a carrier.
func (t tap) dropped() (frames uint64, err error) {
	var request unix.Ifreq
	if err := unix.IoctlIfreq(int(t), unix.TUNGETIFF, &request); err != nil {
		return 0, err
	}
	ask := func() error {
		link, err := netlink.LinkByName(request.Name())
		if err == nil {
			frames = link.Attrs().Statistics.TxDropped
		}
		return err
	}
	// A process that may not ask where the interface is, or go there, has it in its own namespace.
	fd, err := unix.IoctlRetInt(int(t), unix.TUNGETDEVNETNS)
	if err == nil {
		defer unix.Close(fd)
		err = within(netns.NsHandle(fd), ask)
	}
	if errors.Is(err, unix.EPERM) || errors.Is(err, unix.EINVAL) {
		err = ask()
	}
	return frames, err
}

func ioctl(fd int, request uintptr, argument unsafe.Pointer) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(argument)); errno != 0 {
		return errno
	}
	return nil
}
