package medium

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// An event of the air goes to a sleeper's backlog, or else into a call in this step.

func (m *Medium) maySleepOn(n *node) bool {
	return n.promise.Asleep && n.backlog.length < m.longestBacklog-1
}

// tell gives a node an event about a PPDU that it may sleep through.
func (m *Medium) tell(n *node, id happeningID, rssi frames.DBm) {
	if m.maySleepOn(n) {
		m.hold(&n.backlog, id, rssi)
	} else {
		m.happenings.all[id].fill(m.eventNow(n), rssi)
	}
}

// tellPlain is tell for an event without a PPDU.
func (m *Medium) tellPlain(n *node, id happeningID) {
	if m.maySleepOn(n) {
		m.holdPlain(&n.backlog, id)
	} else {
		m.happenings.all[id].fill(m.eventNow(n), 0)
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
	overheard, wakes := tx.isForOneBut(n), !m.maySleepOn(n)
	if !wakes && !overheard {
		wakes = m.wakesForFrame(n, tx)
	}
	switch {
	case wakes:
		if overheard && ppdu == &tx.ppdu {
			ppdu = &m.overheard(tx).ppdu
		}
		m.deliverNow(n, ppdu, rssi)
	case ppdu != &tx.ppdu:
		// It is a part, an excerpt or a damaged copy.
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
