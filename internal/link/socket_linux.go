package link

import (
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// nodeSocket sleeps in the runtime's poller. With one processor that is a plain
// epoll_wait on the same thread, and leaves every other thread asleep.
type nodeSocket struct {
	mmsg
	conn  *net.UDPConn
	raw   syscall.RawConn
	woken atomic.Bool
	// try reads into got. It is kept here so that it is not allocated each time.
	try func(uintptr) bool
	got []packet
}

func connect(addr netip.AddrPort) (socket, error) {
	conn, err := bindUDP(addr)
	if err != nil {
		return nil, err
	}
	s := &nodeSocket{conn: conn}
	if s.raw, err = conn.SyscallConn(); err == nil {
		err = s.raw.Control(func(fd uintptr) { s.init(int(fd), boundAddr(conn)) })
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	s.try = func(uintptr) bool {
		s.got = s.read(unix.MSG_DONTWAIT)
		return len(s.got) > 0
	}
	return s, nil
}

func (s *nodeSocket) receive(wait time.Duration) []packet {
	// The deadline is set first, so that it cannot undo a wake.
	var deadline time.Time
	if wait < never/2 {
		deadline = time.Now().Add(wait)
	}
	_ = s.conn.SetReadDeadline(deadline)
	if s.woken.Swap(false) || s.raw.Read(s.try) != nil {
		s.woken.Store(false)
		return s.read(unix.MSG_DONTWAIT)
	}
	return s.got
}

func (s *nodeSocket) wake() {
	s.woken.Store(true)
	_ = s.conn.SetReadDeadline(origin)
}

func (s *nodeSocket) close() error { return s.conn.Close() }

// mediumSocket is unknown to the runtime's poller, where each datagram would
// wake an idle thread for nothing. It has an epoll of its own for await.
type mediumSocket struct {
	mmsg
	bound        netip.AddrPort
	epoll, alarm int
}

const (
	// An answer mostly comes sooner than a sleeping processor wakes, so receive
	// looks for spinWait before it sleeps. It gives way to any other process meanwhile.
	spinWait = 150 * time.Microsecond
	// rawWait is the longest that it sleeps without telling the scheduler.
	rawWait = 10 * time.Millisecond
)

func listen(addr netip.AddrPort) (listener, error) {
	conn, err := bindUDP(addr)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	raw, err := conn.SyscallConn()
	if err != nil {
		return nil, err
	}
	s := &mediumSocket{bound: boundAddr(conn)}
	fd := -1
	var errs [6]error
	errs[0] = raw.Control(func(own uintptr) { fd, errs[1] = unix.FcntlInt(own, unix.F_DUPFD_CLOEXEC, 0) })
	s.init(fd, s.bound)
	s.epoll, errs[2] = unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	s.alarm, errs[3] = unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	errs[4] = unix.EpollCtl(s.epoll, unix.EPOLL_CTL_ADD, s.fd, &unix.EpollEvent{Events: unix.EPOLLIN})
	errs[5] = unix.EpollCtl(s.epoll, unix.EPOLL_CTL_ADD, s.alarm, &unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLET})
	if err := errors.Join(errs[:]...); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *mediumSocket) receive(wait time.Duration) []packet {
	if got := s.read(unix.MSG_DONTWAIT); len(got) > 0 || wait <= 0 {
		return got
	}
	for end := clock() + min(wait, spinWait); clock() < end; {
		unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0)
		if got := s.read(unix.MSG_DONTWAIT); len(got) > 0 {
			return got
		}
	}
	fd := unix.PollFd{Fd: int32(s.fd), Events: unix.POLLIN}
	limit := unix.NsecToTimespec(int64(min(wait, rawWait)))
	unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&fd)), 1, uintptr(unsafe.Pointer(&limit)), 0, 0, 0)
	return s.read(unix.MSG_DONTWAIT)
}

func (s *mediumSocket) await(wait time.Duration) {
	var events [2]unix.EpollEvent
	_, _ = unix.EpollWait(s.epoll, events[:], int((wait+time.Millisecond-1)/time.Millisecond))
}

func (s *mediumSocket) mute(muted bool) {
	event := unix.EpollEvent{Events: unix.EPOLLIN}
	if muted {
		event.Events = 0
	}
	_ = unix.EpollCtl(s.epoll, unix.EPOLL_CTL_MOD, s.fd, &event)
}

func (s *mediumSocket) wake() { _, _ = unix.Write(s.alarm, binary.NativeEndian.AppendUint64(nil, 1)) }

func (s *mediumSocket) addr() netip.AddrPort { return s.bound }

func (s *mediumSocket) close() error {
	return errors.Join(unix.Close(s.fd), unix.Close(s.epoll), unix.Close(s.alarm))
}
