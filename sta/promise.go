package sta

import (
	"math"

	"github.com/axlab/axlab/medium/radio"
)

// Promise implements radio.Node.
func (s *station) Promise() radio.Promise {
	p := radio.Promise{Asleep: true, Until: min(s.link.timer, s.port.Timer())}
	if s.flow.Len() == 0 {
		p.Until = min(p.Until, s.flow.Source.Next())
	}
	switch {
	case !s.sensing:
	case s.attempt.packets == 0:
		s.csma.Promise(&p)
	default:
		s.csma.PromiseBeyondAck(&p, s.unacknowledged())
	}
	if s.triggered {
		p.AP, p.AID, p.Triggers, p.MaxRUs = s.link.ap, s.link.aid, math.MaxInt32, math.MaxInt32
		if s.hasFrameForRandomAccess() {
			p.MaxRUs = s.access.offer.RUs
			s.promiseWaits(&p)
		}
	}
	return p
}

// promiseWaits says how many triggers will pass without a transmission. While a
// random-access attempt is open, that depends on whether it is acknowledged.
func (s *station) promiseWaits(p *radio.Promise) {
	a := &s.access
	switch {
	case a.sleeper == nil || !a.drawn || s.attempt.request:
		p.Triggers = 0
	case !s.attempt.random:
		p.Triggers = a.sleeper.SureWaits(&a.backoff, a.offer.RUs)
	default:
		p.Triggers, p.Acks, p.AckedTriggers = a.waitsAfter(outcomes[s.unacknowledged()]), true, a.waitsAfter(Success)
	}
}

// waitsAfter looks ahead at the counter that an outcome would draw.
func (a *randomAccess) waitsAfter(outcome Outcome) int {
	a.look, a.lookSource = a.backoff, a.source
	a.sleeper.Redraw(&a.look, outcome, a.lookRNG)
	return a.sleeper.SureWaits(&a.look, a.offer.RUs)
}
