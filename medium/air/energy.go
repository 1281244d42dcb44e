package air

import (
	"math/bits"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/spectrum"
)

// segmentSet has a bit for each 20 MHz of a radio's channel, from the lowest up.
type segmentSet uint8

func (s segmentSet) lowest() int { return bits.TrailingZeros8(uint8(s)) % spectrum.MaxSegments }

// energy is what a radio senses in one 20 MHz of the PPDUs whose preambles it has not read.
type energy struct {
	// strong counts those that make it busy on their own, and weak the others, whose sum is power.
	strong, weak int32
	power        frames.Milliwatts
}

// addEnergy adds a PPDU to what a radio senses, or with a sign of -1 takes it out again.
func (a *Air) addEnergy(tx *Transmission, link Link, c *coverage, sign int32, at radio.Time) {
	r, threshold, mayTurn := link.Radio, a.levels.energyThreshold, len(a.faults.jammers) > 0
	held, whole := c.holdsAt(tx.levelAfter(link.Path)), tx.Milliwatts*frames.Milliwatts(link.Gain)
	for rest := c.covered; rest != 0; rest &= rest - 1 {
		i := rest.lowest()
		e, power := &r.energy[i], whole*c.shares[i]
		wasBusy := e.reaches(threshold)
		switch {
		case held&(1<<i) != 0 || power >= threshold:
			e.strong += sign
		case e.weak+sign == 0:
			// Sums of floating-point numbers do not cancel exactly.
			e.weak, e.power = 0, 0
		default:
			e.weak, e.power = e.weak+sign, e.power+frames.Milliwatts(sign)*power
		}
		mayTurn = mayTurn || e.reaches(threshold) != wasBusy
	}
	if mayTurn {
		a.assess(r, at)
	}
}

// KeepsBusy reports whether a PPDU, unless its preamble is read, is strong in all that it covers of a radio's channel.
func (a *Air) KeepsBusy(tx *Transmission, link Link) bool {
	c, level := a.coverageOf(tx, link.Radio), tx.levelAfter(link.Path)
	whole := tx.Milliwatts * frames.Milliwatts(link.Gain)
	for rest := c.covered &^ c.holdsAt(level); rest != 0; rest &= rest - 1 {
		if whole*c.shares[rest.lowest()] < a.levels.energyThreshold {
			return false
		}
	}
	return a.notices(link.Radio, tx, level)
}

func (e energy) reaches(threshold frames.Milliwatts) bool {
	return e.strong > 0 || e.power >= threshold
}

// assess is clear channel assessment. It tells a radio if its primary or a secondary channel has turned busy or idle.
func (a *Air) assess(r *Radio, at radio.Time) {
	if at < r.toldFrom {
		return
	}
	var busy segmentSet
	for i := range r.segments {
		e := r.energy[i]
		if len(a.faults.jammers) > 0 {
			e.power += a.jamming(r, r.whole.Segment(int(i)))
		}
		if e.reaches(a.levels.energyThreshold) {
			busy |= 1 << i
		}
	}
	if secondaries := busy &^ r.primarySegment; secondaries != r.busySecondaries {
		r.busySecondaries = secondaries
		a.events.Tell(r, radio.Event{At: at, Kind: radio.SecondaryChanged, Blocked: radio.Blocked(secondaries)})
	}
	if primary := busy&r.primarySegment != 0; primary != r.busy {
		r.busy = primary
		kind := radio.EnergyIdle
		if primary {
			kind = radio.EnergyBusy
		}
		a.events.Tell(r, radio.Event{At: at, Kind: kind})
	}
}
