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

func (m *Medium) maySleepOn(n *node) bool {
	return n.promise.Asleep && n.backlog.length < m.longestBacklog-1
}

// tell gives a node an event that it may sleep through. One without a PPDU has any RSSI.
func (m *Medium) tell(n *node, id happeningID, rssi frames.DBm) {
	if m.maySleepOn(n) {
		m.hold(&n.backlog, id, rssi)
	} else {
		m.happenings.all[id].fill(m.eventNow(n), rssi)
	}
}

// news is a happening that is made when the first radio is to be told of it. The zero value is not made yet.
type news struct {
	id   happeningID
	made bool
}

func (m *Medium) makeNews(w *news, kind radio.EventKind, about *transmission) happeningID {
	if !w.made {
		w.id, w.made = m.newHappening(kind, about), true
	}
	return w.id
}

// dropNews comes when all have been told.
func (m *Medium) dropNews(w *news) {
	if w.made {
		m.letGo(w.id)
		w.made = false
	}
}

// deliver gives a node a PPDU that it has received: that of a reception, or what is left of it.
func (m *Medium) deliver(r *reception, n *node, ppdu *radio.PPDU, rssi frames.DBm) {
	tx := r.tx
	overheard := tx.isForOneBut(n)
	switch {
	case !m.maySleepOn(n) || !overheard && m.wakesForFrame(n, tx):
		if overheard && ppdu == &tx.ppdu {
			ppdu = &m.overheard(tx).ppdu
		}
		m.deliverNow(n, ppdu, rssi)
	case ppdu != &tx.ppdu:
		id := m.newHappening(radio.Received, tx.excerptWith(ppdu))
		m.happenings.all[id].ppdu = ppdu
		m.hold(&n.backlog, id, rssi)
		m.letGo(id)
	case overheard:
		m.hold(&n.backlog, m.makeNews(&r.overheard, radio.Received, m.overheard(tx)), rssi)
	default:
		m.hold(&n.backlog, m.makeNews(&r.received, radio.Received, tx), rssi)
	}
}

func (m *Medium) deliverNow(n *node, ppdu *radio.PPDU, rssi frames.DBm) {
	ev := m.eventNow(n)
	ev.At, ev.Kind, ev.Blocked, ev.RSSI, ev.PPDU, ev.Detail = m.now, radio.Received, 0, rssi, ppdu, nil
}

// isForOneBut reports whether a PPDU speaks to a single node, which is not n.
func (tx *transmission) isForOneBut(n *node) bool {
	return !tx.group && tx.receiver != n && tx.kind != frames.KindTrigger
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
