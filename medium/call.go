package medium

import (
	"slices"

	"github.com/axlab/axlab/medium/radio"
)

// openCall returns a node's call in this step, with the events that have waited for it.
func (m *Medium) openCall(n *node) *radio.Call {
	if n.call != nil {
		return n.call
	}
	call := takeLast(&m.pool.calls)
	if call == nil {
		call = &radio.Call{}
	}
	held, missed := int(n.backlog.length), n.missedTriggers()
	call.Node, call.Sync, call.Lost = n.id, false, false
	call.Events = slices.Grow(call.Events[:0], held+missed)[:held+missed]
	if held > 0 {
		m.spellOut(&n.backlog, call.Events[:held])
	}
	if missed > 0 {
		m.spellOutTriggers(n, call.Events[held:])
	}
	n.call = call
	return call
}

// closeCall takes back a node's call, if it has one.
func (m *Medium) closeCall(n *node) {
	if n.call != nil {
		m.pool.calls, n.call = append(m.pool.calls, n.call), nil
	}
}

// dueCalls returns, in node order, the calls of the nodes that have been woken or whose time has come.
func (m *Medium) dueCalls() []*radio.Call {
	due := m.wakeAt.appendDue(m.woken, m.now)
	if len(due) > 1 {
		slices.Sort(due)
		due = slices.Compact(due)
	}
	m.calls, m.woken = m.calls[:0], due[:0]
	for _, id := range due {
		m.calls = append(m.calls, m.openCall(&m.nodes[id]))
	}
	return m.calls
}

// wake gives a node an event, and calls it in this step.
func (m *Medium) wake(n *node, ev radio.Event) { *m.eventNow(n) = ev }

// eventNow calls a node in this step, and adds an event for the caller to fill in.
func (m *Medium) eventNow(n *node) *radio.Event {
	n.promise.Asleep, n.promise.Countdown.Slot = false, 0
	if n.call == nil {
		m.woken = append(m.woken, n.id)
	}
	events := &m.openCall(n).Events
	*events = slices.Grow(*events, 1)[:len(*events)+1]
	return &(*events)[len(*events)-1]
}
