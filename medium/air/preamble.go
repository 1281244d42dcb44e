package air

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// hearer is a radio that senses a PPDU. It has read the preamble, or else takes it as energy.
type hearer struct {
	Link
	// resets is the radio's count at the time. Once that has changed, it no longer hears the PPDU.
	resets uint32
	read   bool
}

// lock is the one PPDU that a radio is decoding, under channel.preamble_lock.
type lock struct {
	// Before until, the radio takes no other preamble.
	until radio.Time
	// on is the serial of the PPDU, or that of the window if the radio takes the answers to its trigger.
	on uint64
}

func (tx *Transmission) serial() uint64 { return tx.noticed.serial }

// levelAfter returns the PPDU's level in each 20 MHz at the end of a path.
func (tx *Transmission) levelAfter(p Path) frames.DBm { return tx.Power.Plus(-p.Loss).Plus(-tx.Spread) }

// notice lets the radios notice a PPDU that has just begun.
func (a *Air) notice(tx *Transmission) {
	if tx.cancelled {
		return
	}
	locks := a.cfg.Channel.PreambleLock
	if locks && tx.AwaitedBy != nil {
		a.lockOnAnswer(tx)
	}
	audience := a.Index.Audience(tx)
	if len(audience) == 0 {
		return
	}
	others := a.overlapOf(tx, tx.Start, tx.noticed.at, nil)
	var hopelessGain, sureGain float64
	if !a.levels.anyPreamble {
		hopelessGain, sureGain = a.gainRange(others, PreambleSINR, PreambleSINR)
	}
	for _, link := range audience {
		// A radio that does no carrier sense still locks on to preambles.
		r, isFree := link.Radio, link.Radio.lock.until <= a.now
		if !r.Senses && !(locks && isFree) {
			continue
		}
		level := tx.levelAfter(link.Path)
		if !a.notices(r, tx, level) {
			continue
		}
		c := a.coverageOf(tx, r)
		read := isFree && link.Gain >= hopelessGain && a.looksFor(tx, r, level, c, others) &&
			(link.Gain >= sureGain || a.detects(tx, link, c, others))
		if read && locks {
			a.lockOn(r, tx, level)
		}
		if r.Senses {
			a.hear(tx, link, c, read && level >= r.tuning.Threshold, a.now)
		}
	}
}

func (a *Air) notices(r *Radio, tx *Transmission, level frames.DBm) bool {
	return level >= a.levels.negligible && r != tx.Sender && r != tx.AwaitedBy
}

// looksFor reports whether a radio would read a PPDU's preamble, were there no noise and no interference.
func (a *Air) looksFor(tx *Transmission, r *Radio, level frames.DBm, c *coverage, others *Overlap) bool {
	return level >= a.cfg.Channel.Sensitivity && c.readable && r.listensSince <= tx.Start &&
		!r.sends(others, tx.Start, tx.noticed.at)
}

// detects reports whether the start of a preamble stands out enough.
func (a *Air) detects(tx *Transmission, link Link, c *coverage, others *Overlap) bool {
	s := &a.signal
	s.Radio, s.Others, s.From, s.To = link.Radio, others, tx.Start, tx.noticed.at
	a.place(s, c.preamble, tx.Milliwatts*frames.Milliwatts(link.Gain)*c.preambleShare)
	return a.keepsSINR(s, PreambleSINR)
}

// hear tells a radio of a preamble that it has read and wants to know of. Any other PPDU is energy to it.
func (a *Air) hear(tx *Transmission, link Link, c *coverage, read bool, at radio.Time) {
	tx.hearers = append(tx.hearers, hearer{link, link.Radio.resets, read})
	if !read {
		a.addEnergy(tx, link, c, 1, at)
	} else if at >= link.Radio.toldFrom {
		a.events.TellOf(link.Radio, at, radio.PreambleHeard, tx, &tx.PPDU, tx.Power.Plus(-link.Loss))
	}
}

// lockOn gives a radio to a PPDU whose preamble it has read at a level. A weak
// one of another BSS only keeps it until its colour is known.
func (a *Air) lockOn(r *Radio, tx *Transmission, level frames.DBm) {
	r.lock = lock{until: tx.End, on: tx.serial()}
	tx.lockedBy[r.ID/64] |= 1 << (r.ID % 64)
	if level < r.tuning.Lock.Level && tx.PPDU.Preamble.Color != r.tuning.Lock.Color {
		r.lock.until = min(tx.End, tx.Start.Add(radio.ColorKnown))
	}
	if r.sendsAt > a.now {
		r.lock.until = min(r.lock.until, r.sendsAt)
	}
}

// lockOnAnswer lets an AP take a PPDU that answers its trigger. It takes any number
// of these together, unless another PPDU came first.
func (a *Air) lockOnAnswer(tx *Transmission) {
	held := &tx.AwaitedBy.lock
	if held.until <= a.now || held.on == tx.window {
		tx.caught = true
		*held = lock{until: max(held.until, tx.End), on: tx.window}
	}
}

func (r *Radio) isLockedOn(tx *Transmission) bool {
	if r == tx.AwaitedBy {
		return tx.caught
	}
	return r.lock.on == tx.serial()
}

func (r *Radio) hasLockedOn(tx *Transmission) bool { return tx.lockedBy[r.ID/64]&(1<<(r.ID%64)) != 0 }
