package medium

import (
	"slices"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// acceptPromise takes a node's promise, and works out when to call it next.
func (m *Medium) acceptPromise(n *node, answer *radio.Answer) {
	n.promise = answer.Promise
	if m.cfg.Promises && n.promise.Asleep {
		if at := n.sleepsUntil(); at > m.now {
			m.wakeAt.set(n.id, at)
			return
		}
	}
	n.promise = radio.Promise{}
	m.wakeAt.set(n.id, answer.Timer)
}

func (n *node) sleepsUntil() radio.Time {
	c := &n.promise.Countdown
	if c.Slot <= 0 || n.sensed.busy {
		return n.promise.Until
	}
	return min(n.promise.Until, c.From+radio.Time(c.Slots)*radio.Time(c.Slot))
}

// wakesForFrame brings a sleeper's promise up to date with a frame that it has
// received, and reports whether the promise ends with it.
func (m *Medium) wakesForFrame(n *node, tx *transmission) bool {
	p := &n.promise
	switch {
	case tx.receiver == n && m.isAwaitedAck(&p.Countdown, tx):
		m.countFromAck(n)
		return false
	case tx.receiver == n:
		return true
	case tx.kind == frames.KindData:
		if tx.group {
			m.wakeForGroup(n)
		}
		return false
	case p.AP != tx.from:
		return false
	case tx.kind == frames.KindBlockAck:
		if p.Acks && slices.Contains(tx.roster.Named, p.AID) {
			p.Triggers = min(p.Triggers, p.AckedTriggers)
		}
		return false
	case tx.kind != frames.KindTrigger:
		return false
	}
	offered := tx.roster.OpenTo(p.AID).Count
	if offered > 0 {
		p.Triggers--
	}
	return p.Triggers < 0 || offered > p.MaxRUs || slices.Contains(tx.roster.Named, p.AID)
}

// wakeForGroup calls a sleeper for group-addressed data: at once after a quiet
// time, and in batches during a burst. Waking every node for every frame would
// make the ARP requests for a hundred stations take a second.
func (m *Medium) wakeForGroup(n *node) {
	const perNode, longestGap = 100 * time.Microsecond, 10 * time.Millisecond
	if m.groupWake < m.now {
		m.groupWake = max(m.now, m.groupWake.Add(min(time.Duration(len(m.nodes))*perNode, longestGap)))
	}
	n.promise.Until = min(n.promise.Until, m.groupWake)
	m.wakeAt.set(n.id, min(m.wakeAt.of(n.id), m.groupWake))
}

// isAwaitedAck reports whether a countdown allows for a frame to its node.
func (m *Medium) isAwaitedAck(c *radio.Countdown, tx *transmission) bool {
	isAck := tx.kind == frames.KindAck || tx.kind == frames.KindBlockAck
	return isAck && c.Slot > 0 && m.now <= c.AckBy
}

// countFromAck starts the backoff that a sleeper promised for after a success.
func (m *Medium) countFromAck(n *node) {
	c := &n.promise.Countdown
	c.From, c.Slots, c.AckBy = m.now.Add(c.Gap), min(c.Slots, c.AckedSlots), 0
	m.wakeAt.set(n.id, n.sleepsUntil())
}

// holdCountdown takes the idle slots so far off a sleeper's countdown, and has
// it go on once the channel has been idle for its gap after until.
func (m *Medium) holdCountdown(n *node, until radio.Time) {
	c := &n.promise.Countdown
	if !n.sensed.busy && m.now > c.From {
		c.Slots = max(0, c.Slots-int(m.now.Sub(c.From)/c.Slot))
	}
	c.From = max(c.From, until.Add(c.Gap))
}
