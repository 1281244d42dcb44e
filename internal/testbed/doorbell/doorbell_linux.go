// Package doorbell says when a descriptor has something to read, and leaves that there.
package doorbell

import (
	"os"

	"golang.org/x/sys/unix"
)

// Bell rings when its descriptor can be read, and not again before Drained.
type Bell struct{ ready, drained chan struct{} }

// New takes over a descriptor that does not block.
func New(fd int) (*Bell, error) {
	raw, err := os.NewFile(uintptr(fd), "port").SyscallConn()
	if err != nil {
		return nil, err
	}
	b := &Bell{make(chan struct{}, 1), make(chan struct{}, 1)}
	// The poller goes on waiting for as long as this returns false, and keeps the file open meanwhile.
	go raw.Read(func(uintptr) bool {
		for Readable(fd) {
			b.ready <- struct{}{}
			<-b.drained
		}
		return false
	})
	return b, nil
}

// Ready implements that part of driver.Port.
func (b *Bell) Ready() <-chan struct{} { return b.ready }

// Drained lets the bell ring again.
func (b *Bell) Drained() {
	select {
	case b.drained <- struct{}{}:
	default:
	}
}

// Readable reports whether anything waits at a descriptor.
func Readable(fd int) bool {
	fds := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}
	for {
		if _, err := unix.Poll(fds, 0); err != unix.EINTR {
			return fds[0].Revents&unix.POLLIN != 0
		}
	}
}
