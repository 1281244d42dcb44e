package medium

import (
	"sort"

	"github.com/axlab/axlab/medium/radio"
)

// phase orders what happens on the air at one instant.
type phase uint8

const (
	phaseEnd phase = iota
	phaseCollect
	phaseDetect
	phaseSense
)

type agendaItem struct {
	at      radio.Time
	phase   phase
	tx      *transmission
	window  *window
	sensing *ruSensing
}

// agenda holds what is to happen on the air, latest first, so that the next
// item comes off the end. It is short, and ties keep the order of arrival,
// which is node order within a step.
type agenda []agendaItem

func (a *agenda) add(item agendaItem) {
	items := *a
	i := sort.Search(len(items), func(i int) bool {
		return items[i].at < item.at || items[i].at == item.at && items[i].phase <= item.phase
	})
	*a = append(items, item)
	if i < len(items) {
		copy((*a)[i+1:], (*a)[i:])
		(*a)[i] = item
	}
}

func (a agenda) next() radio.Time {
	if len(a) == 0 {
		return radio.Never
	}
	return a[len(a)-1].at
}

func (a *agenda) pop() agendaItem {
	item := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return item
}
