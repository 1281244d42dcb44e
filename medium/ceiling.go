package medium

import (
	"math"
	"time"

	"github.com/axlab/axlab/frames"
)

// Most draws let a PPDU arrive even if all its interferers are taken to last throughout, or lose it
// to those of its opening. That needs two sums and a table, in place of the SINR's course and its logarithms.

// opening is the first part of a data field, which is all that most collisions need to spoil.
const opening = 8 * time.Microsecond

// bounds returns the most that others bring to a radio during a PPDU, in any band, and the least
// during the opening of its data. The most is infinite if the radio sends, with jammers, and
// without short cuts.
func (m *Medium) bounds(r *reception, n *node, data *signal) lump {
	unknown := lump{most: frames.Milliwatts(math.Inf(1))}
	if m.cfg.Exhaustive || len(m.faults.jammers) > 0 {
		return unknown
	}
	band, opened := data.band.key(), data.from.Add(opening)
	// A lump's most holds for the whole PPDU.
	listed, sum := m.split(&r.others, &signal{band: r.signal.band, from: data.from, to: opened}, n)
	for _, other := range listed {
		if other.senderID == n.id {
			return unknown
		}
		gain := other.knownGain(n)
		if gain == 0 {
			gain = m.path(other.sender, n).gain
		}
		power := other.milliwatts * frames.Milliwatts(gain)
		sum.most += power
		if other.start <= data.from && other.end >= opened && other.bandKey == band {
			sum.least += power
		}
	}
	// Faults only weaken a path.
	if len(m.faults.onPaths) > 0 || data.band != r.signal.band {
		sum.least = 0
	}
	return lump{sum.least * (1 / slack), sum.most * slack}
}

// errorTable is an error curve, with its highest rate at each step of the SINR that has been wanted.
type errorTable struct {
	*frames.ErrorCurve
	// flawless is an SINR from which the rate is 0.
	flawless float64
	known    [steps]bool
	most     [steps]float64
}

// mostRate is at least Rate.
func (t *errorTable) mostRate(sinr float64) float64 {
	step := stepOf(sinr)
	if !t.known[step] {
		t.known[step], t.most[step] = true, t.Rate(startOf(step))*slack
	}
	return t.most[step]
}

// leastRate is at most Rate.
func (t *errorTable) leastRate(sinr float64) float64 {
	return t.mostRate(nextStep*max(1, sinr)) / (slack * slack)
}

func (t *errorTable) rateBy(e estimate, sinr float64) float64 {
	switch e {
	case atMost:
		return t.mostRate(sinr)
	case atLeast:
		return t.leastRate(sinr)
	}
	return t.Rate(sinr)
}

func (l *limits) errorTable(format frames.Format, mcs frames.MCS) *errorTable {
	t := &l.errorTables[min(format, frames.HESU)][mcs&15]
	if *t == nil {
		curve, step := frames.CurveOf(format, mcs), int64(steps-1)
		for curve.Rate(startOf(step-1)) == 0 {
			step--
		}
		*t = &errorTable{ErrorCurve: curve, flawless: startOf(step)}
	}
	return *t
}
