package medium

import (
	"math"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// Most preambles that a radio misses are lost to the noise, and to PPDUs that it has already
// noticed. It has their sum at hand, which spares working out the interference.

// lastRead is the last PPDU whose preamble a radio has read, with its power in the primary channel.
type lastRead struct {
	power frames.Milliwatts
	end   radio.Time
}

func (l *lastRead) powerAt(now radio.Time) frames.Milliwatts {
	// Chance decides whether it has ended, so this has no branch on that.
	return frames.Milliwatts(math.Float64frombits(math.Float64bits(float64(l.power)) & uint64((now-l.end)>>63)))
}

// drowning says when a preamble is surely lost at a radio: if what that has noticed, times
// weight, and the noise are more than the PPDU's power times tolerance.
type drowning struct {
	weight, noise, tolerance frames.Milliwatts
	// segment is one in the radio's primary channel.
	segment uint
}

func (m *Medium) drowningOf(tx *transmission, a *aspect, others *overlap, r *receiverBands) (d drowning) {
	// Carrier sense shares a wide PPDU out among the segments, but not the RU between two.
	const surePart = 0.95
	isBetweenSegments := func(other *transmission) bool { return other.band.width() == 1 }
	// The answers to one trigger do not disturb each other's preambles.
	disturbs := a.preamble.band == a.primary && tx.window == nil && !slices.ContainsFunc(others.all, isBetweenSegments)
	if disturbs && tx.start >= m.reaches.pathsSettled {
		d.weight = surePart
	}
	d.noise, d.segment = m.noiseIn(a.preamble.band), r.primarySegments.lowest()
	d.tolerance = slack * a.share / frames.Milliwatts(m.limits.preambleSINR)
	if m.cfg.Exhaustive || m.rules.alwaysReadable {
		d.tolerance = frames.Milliwatts(math.Inf(1))
	}
	return d
}

func (d *drowning) drowns(power, noticed frames.Milliwatts) bool {
	return noticed*d.weight+d.noise > power*d.tolerance
}
