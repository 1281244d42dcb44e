package air

import (
	"slices"

	"github.com/axlab/axlab/medium/radio"
)

// taskKind orders what happens at one instant.
type taskKind uint8

const (
	ppduEnds taskKind = iota
	windowCloses
	radioWakes
	ppduIsNoticed
	rusAreSensed
)

// task is something that is to happen: to tx, if that is noticed or ends, or else by do.
type task struct {
	at     radio.Time
	kind   taskKind
	serial uint64
	tx     *Transmission
	do     func()
}

// compare puts like tasks of one instant in the order in which they were scheduled.
func (t *task) compare(other *task) int {
	switch {
	case t.at != other.at:
		return int(min(max(t.at-other.at, -1), 1))
	case t.kind != other.kind:
		return int(t.kind) - int(other.kind)
	}
	return int(t.serial - other.serial)
}

func (a *Air) schedule(t *task) {
	t.serial = a.nextSerial()
	place, _ := slices.BinarySearchFunc(a.agenda, t, func(other, t *task) int { return t.compare(other) })
	a.agenda = slices.Insert(a.agenda, place, t)
}

// scheduleFor has something done for a radio, unless that has been reset by then.
func (a *Air) scheduleFor(r *Radio, at radio.Time, kind taskKind, do func()) {
	resets := r.resets
	a.schedule(&task{at: at, kind: kind, do: func() {
		if r.resets == resets {
			do()
		}
	}})
}
