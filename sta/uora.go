package sta

import "math/rand/v2"

// UORA is 802.11ax's uplink OFDMA random access. A policy that changes only the
// countdown can embed it for its Redraw.
type UORA struct{}

// Contend takes the number of RUs off OBO, and at 0 sends on one of them.
func (UORA) Contend(b *Backoff, offer *Offer, rng *rand.Rand) Choice {
	return countDown(b, offer.RUs, offer, rng)
}

// Redraw doubles OCW after a failure and otherwise resets it, then draws OBO
// from 0 to OCW. That a drop resets it is inferred.
func (UORA) Redraw(b *Backoff, outcome Outcome, rng *rand.Rand) {
	if outcome == Failure {
		b.Window = min(2*b.Window+1, b.Max)
	} else {
		b.Window = b.Min
	}
	b.Counter = rng.IntN(b.Window + 1)
}

func countDown(b *Backoff, by int, offer *Offer, rng *rand.Rand) Choice {
	if b.Counter -= by; b.Counter > 0 {
		return Choice{Action: Wait}
	}
	return Choice{Action: Send, RU: rng.IntN(offer.RUs)}
}

// waitsAbove returns how many times a counter can fall by step and stay above 0.
func waitsAbove(counter, step int) int { return max(0, counter-1) / max(1, step) }

// standard is UORA as a Sleeper. UORA itself is not one, so that a policy that
// embeds it does not inherit a promise that it may not keep.
type standard struct{ UORA }

func (standard) SureWaits(b *Backoff, maxRUs int) int { return waitsAbove(b.Counter, maxRUs) }
