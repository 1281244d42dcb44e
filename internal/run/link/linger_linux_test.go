package link

import (
	"net"
	"net/netip"
	"testing"
	"time"
)

// dedicatedSocket returns a node's socket that is ready to linger, and a way to send it a datagram.
func dedicatedSocket(t *testing.T) (s *nodeSocket, send func(text string)) {
	t.Helper()
	connected, err := connect(netip.MustParseAddrPort("127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	s = connected.(*nodeSocket)
	t.Cleanup(func() { s.close() })
	sender, err := net.Dial("udp4", s.conn.LocalAddr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { sender.Close() })
	s.dedicate()
	s.lingering.polled(0)
	return s, func(text string) {
		if _, err := sender.Write([]byte(text)); err != nil {
			t.Error(err)
		}
	}
}

func TestThePollerHasItsTurnBetweenLingers(t *testing.T) {
	s, send := dedicatedSocket(t)
	for i := range lingersInARow {
		send("call")
		if got := s.linger(never); len(got) != 1 || string(got[0].data) != "call" {
			t.Fatalf("linger %d got %v", i, got)
		}
	}
	send("one more")
	if got := s.linger(never); len(got) > 0 {
		t.Fatal("it lingered once too often")
	}
	if got := s.receive(never); len(got) != 1 || string(got[0].data) != "one more" {
		t.Errorf("the poller got %v", got)
	}
}

func TestAWaitOutlastsItsLinger(t *testing.T) {
	s, send := dedicatedSocket(t)
	time.AfterFunc(3*longestLinger, func() { send("late") })
	if got := s.receive(never); len(got) != 1 || string(got[0].data) != "late" {
		t.Fatalf("got %v", got)
	}
	if s.lingering.left > 0 {
		t.Error("it would linger again after a long wait")
	}
}

func TestADedicatedSocketCanBeWoken(t *testing.T) {
	s, _ := dedicatedSocket(t)
	time.AfterFunc(longestLinger/4, s.wake)
	if got := s.receive(never); len(got) > 0 {
		t.Errorf("got %v", got)
	}
}

func TestOnlyAnOpenWaitOfADedicatedSocketLingers(t *testing.T) {
	s, send := dedicatedSocket(t)
	send("call")
	if got := s.linger(time.Millisecond); len(got) > 0 {
		t.Error("it lingered in a wait with a deadline")
	}
	var ordinary lingering
	ordinary.polled(0)
	if ordinary.left > 0 {
		t.Error("a socket that is not dedicated would linger")
	}
}
