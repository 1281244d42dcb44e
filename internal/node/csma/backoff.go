package csma

import (
	"math/rand/v2"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/policy"
)

// backoff counts idle slots down. Several can share one carrier sense, which
// tells each when the channel is busy.
type backoff struct {
	// slots were left at from, and count from there.
	from  radio.Time
	slots int
	slot  time.Duration
	// gap is the idle time before slots count.
	gap time.Duration
	// EDCA already takes a step at the end of AIFS. So its gap is a slot shorter, and
	// its count is one higher: that one is extra.
	extra int
	cw    int
	// drawn is what the count began with, and interruptions how often the channel has stopped it.
	drawn, interruptions int

	category frames.Category
	// waiting says that a frame for target has waited for the channel since aimedAt.
	waiting bool
	target  policy.Target
	aimedAt radio.Time
	// parameters are those in force under EDCA, and muUntil is when MU EDCA's end.
	parameters frames.AccessParameters
	muUntil    radio.Time
}

// end returns when the count reaches 0, if the channel stays idle.
func (b *backoff) end() radio.Time { return b.from + radio.Time(b.slots)*radio.Time(b.slot) }

// count takes the whole idle slots up to now off the backoff.
func (b *backoff) count(now radio.Time) {
	if now <= b.from {
		return
	}
	passed := b.slots
	if now < b.end() {
		passed = int(now.Sub(b.from) / b.slot)
	}
	b.slots -= passed
	b.from += radio.Time(passed) * radio.Time(b.slot)
}

// interrupt counts up to now, when the channel turns busy. Within the gap, that is
// still the last busy spell.
func (b *backoff) interrupt(now radio.Time) {
	if now < b.from {
		return
	}
	b.count(now)
	if b.slots > 0 {
		b.interruptions++
	}
}

// wait keeps the backoff from counting before its gap after until.
func (b *backoff) wait(until radio.Time) {
	b.from, b.slots = max(b.from, until.Add(b.gap)), max(b.slots, b.extra)
}

// draw starts a new count, in the window cw.
func (b *backoff) draw(cw int, rng *rand.Rand) {
	b.cw, b.drawn, b.interruptions = cw, rng.IntN(cw+1), 0
	b.slots = b.drawn + b.extra
}
