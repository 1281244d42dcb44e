package link

import (
	"net/netip"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// mmsghdr is the kernel's struct of that name.
type mmsghdr struct {
	unix.Msghdr
	length uint32
}

// vector is the memory of one sendmmsg or recvmmsg.
type vector struct {
	headers [batch]mmsghdr
	iovecs  [batch]unix.Iovec
	// names has room for either family, whose ports lie at the same offset.
	names [batch]unix.RawSockaddrInet6
	// buffers holds no pointers, so its pages stay untouched until they are used.
	buffers *[batch][maxDatagram + 1]byte
}

func (v *vector) init() {
	v.buffers = new([batch][maxDatagram + 1]byte)
	for i := range v.headers {
		v.iovecs[i].Base = &v.buffers[i][0]
		v.iovecs[i].SetLen(len(v.buffers[i]))
		h := &v.headers[i]
		h.Name, h.Namelen = (*byte)(unsafe.Pointer(&v.names[i])), unix.SizeofSockaddrInet6
		h.Iov = &v.iovecs[i]
		h.SetIovlen(1)
	}
}

// mmsg moves batches of datagrams by raw system calls that do not block. Those
// of package syscall and golang.org/x/net would each wake the runtime's monitor
// thread in a process that was idle, which costs more than the datagram.
type mmsg struct {
	fd      int
	ipv6    bool
	in, out vector
	queued  int
	packets [batch]packet
}

func (m *mmsg) init(fd int, bound netip.AddrPort) {
	m.fd, m.ipv6 = fd, bound.Addr().Is6()
	m.in.init()
	m.out.init()
}

func (m *mmsg) send(datagram []byte, to netip.AddrPort) {
	if m.queued == batch {
		m.flush()
	}
	i := m.queued
	m.queued++
	m.out.iovecs[i].SetLen(copy(m.out.buffers[i][:], datagram))
	name := &m.out.names[i]
	if m.ipv6 {
		*name = unix.RawSockaddrInet6{Family: unix.AF_INET6, Addr: to.Addr().As16()}
		if zone := to.Addr().Zone(); zone != "" {
			index, _ := strconv.Atoi(zone)
			name.Scope_id = uint32(index)
		}
	} else {
		*asInet4(name) = unix.RawSockaddrInet4{Family: unix.AF_INET, Addr: to.Addr().As4()}
	}
	be.PutUint16(portOf(name), to.Port())
}

func (m *mmsg) flush() {
	for i := 0; i < m.queued; {
		n, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(m.fd),
			uintptr(unsafe.Pointer(&m.out.headers[i])), uintptr(m.queued-i), unix.MSG_DONTWAIT, 0, 0)
		if errno != 0 {
			n = 1
		}
		i += int(n)
	}
	m.queued = 0
}

func (m *mmsg) read(flags uintptr) []packet {
	n, _, errno := unix.RawSyscall6(unix.SYS_RECVMMSG, uintptr(m.fd),
		uintptr(unsafe.Pointer(&m.in.headers[0])), batch, flags, 0, 0)
	if errno != 0 {
		return nil
	}
	for i := range n {
		name := &m.in.names[i]
		ip := netip.AddrFrom4(asInet4(name).Addr)
		if m.ipv6 {
			if ip = netip.AddrFrom16(name.Addr).Unmap(); name.Scope_id != 0 {
				ip = ip.WithZone(strconv.Itoa(int(name.Scope_id)))
			}
		}
		m.packets[i] = packet{m.in.buffers[i][:m.in.headers[i].length], netip.AddrPortFrom(ip, be.Uint16(portOf(name)))}
	}
	return m.packets[:n]
}

func asInet4(name *unix.RawSockaddrInet6) *unix.RawSockaddrInet4 {
	return (*unix.RawSockaddrInet4)(unsafe.Pointer(name))
}

func portOf(name *unix.RawSockaddrInet6) []byte { return (*[2]byte)(unsafe.Pointer(&name.Port))[:] }
