package medium

import (
	"math"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// Many sleepers get the same event, but for its RSSI. It is kept once, as a happening, and
// each backlog only has its number. That keeps the backlogs of a crowd in the cache.

// A sleeper is woken to take its events once it has so many. That bounds memory and the size of a batch.
const maxBacklog = 192

// Where sleepers share little, their events outgrow the cache. Beyond manyHappenings they are woken sooner.
const manyHappenings, shortBacklog = 1024, 24

func (hs *happenings) longestBacklog() int32 {
	if len(hs.all)-len(hs.free) > manyHappenings {
		return shortBacklog
	}
	return maxBacklog
}

// happening is an event without its RSSI.
type happening struct {
	at   radio.Time
	ppdu *radio.PPDU
	// keeps is the transmission that ppdu is a part of, or nil.
	keeps   *transmission
	kind    radio.EventKind
	blocked radio.Blocked
	// holders counts the backlogs and logs that have it, and its maker.
	holders int32
}

// happeningID is a place in happenings.all.
type happeningID uint32

type happenings struct {
	all  []happening
	free []happeningID
}

// backlog is the events that wait for a sleeper.
type backlog struct {
	// words has the id of each. Two more follow one that has the bit newRSSI.
	words  []uint32
	rssi   frames.DBm
	length int32
}

const newRSSI = 1 << 31

// newHappening makes an event of this instant, about a PPDU or nil. The caller holds it.
func (m *Medium) newHappening(kind radio.EventKind, about *transmission) (id happeningID) {
	hs := &m.happenings
	if len(hs.free) > 0 {
		id = takeLast(&hs.free)
	} else {
		id, hs.all = happeningID(len(hs.all)), append(hs.all, happening{})
	}
	h := &hs.all[id]
	h.at, h.ppdu, h.keeps, h.kind, h.blocked, h.holders = m.now, nil, about, kind, 0, 1
	if about != nil {
		h.ppdu = &about.ppdu
		about.keepers++
	}
	return id
}

// hold adds an event to a backlog.
func (m *Medium) hold(b *backlog, id happeningID, rssi frames.DBm) {
	if rssi == b.rssi {
		m.holdPlain(b, id)
		return
	}
	m.happenings.all[id].holders++
	bits := math.Float64bits(float64(rssi))
	b.words, b.length, b.rssi = append(b.words, uint32(id)|newRSSI, uint32(bits), uint32(bits>>32)), b.length+1, rssi
}

// holdPlain adds one that has no RSSI, or the same as the last.
func (m *Medium) holdPlain(b *backlog, id happeningID) {
	m.happenings.all[id].holders++
	b.words, b.length = append(b.words, uint32(id)), b.length+1
}

// letGo takes one holder from a happening.
func (m *Medium) letGo(id happeningID) {
	h := &m.happenings.all[id]
	h.holders--
	if h.holders > 0 {
		return
	}
	if h.keeps != nil {
		m.pool.letGo(h.keeps)
	}
	m.happenings.free = append(m.happenings.free, id)
}

// spellOut fills in the events of a backlog, and empties it. They are valid until the next step.
func (m *Medium) spellOut(b *backlog, events []radio.Event) {
	var rssi frames.DBm
	words, all, next := b.words, m.happenings.all, 0
	for i := range events {
		word := words[next]
		if word&newRSSI != 0 {
			rssi, next = frames.DBm(math.Float64frombits(uint64(words[next+1])|uint64(words[next+2])<<32)), next+2
		}
		next++
		h := &all[word&^newRSSI]
		h.fill(&events[i], rssi)
		if h.holders > 1 {
			h.holders--
		} else {
			m.letGo(happeningID(word &^ newRSSI))
		}
	}
	*b = backlog{words: words[:0]}
}

// fill writes an event in place, which is much quicker than a copy.
func (h *happening) fill(ev *radio.Event, rssi frames.DBm) {
	ev.At, ev.Kind, ev.Blocked, ev.RSSI, ev.PPDU, ev.Detail = h.at, h.kind, h.blocked, rssi, h.ppdu, nil
	if h.ppdu == nil {
		ev.RSSI = 0
	}
}
