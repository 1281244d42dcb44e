package link

import (
	"time"

	"golang.org/x/sys/unix"
)

// A node that is called often spends more on sleeping in the runtime's poller than on its step.
// It can linger in the read itself instead. No other goroutine gets its processor meanwhile,
// so a linger is short, and every few waits go through the poller all the same.
const (
	longestLinger = 40 * time.Millisecond
	lingersInARow = 15
)

// lingering decides which waits of a node's socket are lingers. The zero value allows none.
type lingering struct {
	allowed bool
	// left is how many may follow before the poller has its turn.
	left int
}

// dedicate implements dedicable. If it fails, the node is only slower.
func (s *nodeSocket) dedicate() {
	limit := unix.NsecToTimeval(int64(longestLinger))
	if err := unix.SetsockoptTimeval(int(s.fd), unix.SOL_SOCKET, unix.SO_RCVTIMEO, &limit); err != nil {
		return
	}
	// Every other call on the socket says MSG_DONTWAIT.
	s.lingering.allowed = unix.SetNonblock(int(s.fd), false) == nil
}

// linger returns what comes soon, or nothing if this wait is one for the poller.
func (s *nodeSocket) linger(wait time.Duration) []packet {
	if hasDeadline(wait) || s.lingering.left == 0 || s.woken.Load() {
		return nil
	}
	s.lingering.left--
	// The socket's timeout also keeps the kernel from resuming this after a signal.
	return s.read(unix.MSG_WAITFORONE)
}

// polled takes the length of a wait that ended in the poller. After a long one, a linger
// would most likely run out, and wake the process for nothing.
func (l *lingering) polled(waited time.Duration) {
	l.left = 0
	if l.allowed && waited < longestLinger/4 {
		l.left = lingersInARow
	}
}
