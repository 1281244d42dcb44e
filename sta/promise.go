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
	if s.sensing {
		s.csma.Promise(&p)
	}
	if s.triggered {
		p.AP, p.AID, p.Triggers, p.MaxRUs = s.link.ap, s.link.aid, math.MaxInt32, math.MaxInt32
		if s.hasFrameForRandomAccess() {
			p.MaxRUs = s.access.offer.RUs
			p.Triggers, p.Acks = s.sureWaits()
		}
	}
	return p
}

// sureWaits returns how many triggers will pass without a transmission. While a
// random-access attempt is open, that holds if it fails, and so its
// acknowledgement must wake the station.
func (s *station) sureWaits() (triggers int, wakeOnAck bool) {
	a := &s.access
	if a.sleeper == nil || !a.drawn || s.attempt.request {
		return 0, false
	}
	if !s.attempt.random {
		return a.sleeper.SureWaits(&a.backoff, a.offer.RUs), false
	}
	outcome := Failure
	if s.attempt.packets > 0 && s.lastChance() {
		outcome = Drop
	}
	a.look, a.lookSource = a.backoff, a.source
	a.sleeper.Redraw(&a.look, outcome, a.lookRNG)
	return a.sleeper.SureWaits(&a.look, a.offer.RUs), true
}
