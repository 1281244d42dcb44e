package medium

import (
	"math"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// certainErrors is so many expected errors that the chance of none is below every draw.
const certainErrors = 38

// exposure is a signal's risk of errors over time, in stretches of constant SINR.
// It leaves out those without risk.
type exposure []stretch

type stretch struct {
	from, to radio.Time
	// errors is the number that is expected in each nanosecond.
	errors float64
}

// spares reports whether a draw is below the probability that no error falls between two times.
func (e exposure) spares(draw float64, from, to radio.Time) bool {
	var errors float64
	for _, s := range e {
		if s.from >= to {
			break
		}
		if s.to > from {
			errors += s.errors * float64(min(s.to, to)-max(s.from, from))
		}
	}
	// Bounds mostly do in place of the exponential.
	switch {
	case draw*slack < 1-errors:
		return true
	case draw*(1+errors*(1+errors/2)) > slack:
		return false
	}
	return draw < math.Exp(-errors)
}

// estimate is a way to allow for lumped interference and for the error curve.
type estimate uint8

const (
	// atMost and atLeast take the bounds of a lump. Both take their error rates from a table.
	atMost estimate = iota
	atLeast
	exact
)

// risk decides which parts of a signal arrive at a radio. It works out only the
// exposures that the draws need, and is valid until the next risk is used.
type risk struct {
	medium *Medium
	signal *signal
	radio  *node
	others *overlap
	curve  *errorTable
	rate   frames.BitRate
	// most is at least the errors in any nanosecond.
	most  float64
	known [exact + 1]bool
}

// begin fills in an empty risk.
func (r *risk) begin(m *Medium, of *reception, s *signal, n *node, curve *errorTable, rate frames.BitRate) {
	r.medium, r.signal, r.radio, r.others, r.curve, r.rate = m, s, n, &of.others, curve, rate
	r.most = curve.mostRate(float64(s.power/(m.noiseIn(s.band)+of.ceiling))) * float64(rate) / float64(time.Second)
}

// isNone reports whether no error can fall.
func (r *risk) isNone() bool {
	// A fault's flipped bit tells an A-MPDU that is whole from one that is cut down.
	if !r.medium.cfg.Exhaustive && len(r.medium.faults.onFrames) == 0 {
		return len(r.exposure(atMost)) == 0
	}
	return len(r.exposure(exact)) == 0
}

// spares reports whether a draw lets the part between two times arrive.
func (r *risk) spares(draw float64, from, to radio.Time) bool {
	switch {
	case draw*slack < 1-r.most*float64(to-from):
		return true
	case r.medium.cfg.Exhaustive:
	case !r.exposure(atLeast).spares(draw/slack, from, to):
		return false
	case r.exposure(atMost).spares(draw*slack, from, to):
		return true
	}
	return r.exposure(exact).spares(draw, from, to)
}

// dooms reports whether the noise and some interference surely spoil any part that lasts so long.
func (r *risk) dooms(part time.Duration, interference frames.Milliwatts) bool {
	if r.most*float64(part) <= certainErrors {
		return false
	}
	least := r.curve.leastRate(float64(r.signal.power / (r.medium.noiseIn(r.signal.band) + interference)))
	return least*float64(r.rate)*part.Seconds() > certainErrors
}

func (r *risk) exposure(e estimate) exposure {
	kept := &r.medium.exposures[e]
	if !r.known[e] {
		listed, lumped := r.others.all, lump{}
		if e != exact {
			listed, lumped = r.medium.split(r.others, r.signal, r.radio)
		}
		constant := lumped.least
		if e == atMost {
			constant = lumped.most
		}
		*kept, r.known[e] = r.follow((*kept)[:0], e, listed, constant), true
	}
	return *kept
}

// follow adds to an exposure the stretches of the signal's SINR against others and a constant.
func (r *risk) follow(e exposure, by estimate, others []*transmission, constant frames.Milliwatts) exposure {
	m, s := r.medium, r.signal
	floor := m.noiseIn(s.band) + m.jamming(r.radio, s.band) + constant
	total := floor
	m.powers = m.powers[:0]
	for _, other := range others {
		if other.overlaps(s.from, s.to) {
			power := m.powerIn(s.band, other, r.radio)
			m.powers, total = append(m.powers, interferer{power, other.start, other.end}), total+power
		}
	}
	if s.from >= s.to || len(m.powers) > 1 && float64(s.power/total) >= r.curve.flawless {
		return e
	}
	edges, sums := m.course.of(m.powers, s.from, s.to, floor)
	for i, disturbance := range sums {
		if perBit := r.curve.rateBy(by, float64(s.power/disturbance)); perBit > 0 {
			e = append(e, stretch{edges[i], edges[i+1], perBit * float64(r.rate) / float64(time.Second)})
		}
	}
	return e
}
