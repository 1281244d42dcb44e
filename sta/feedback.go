package sta

import (
	"math"
	"math/rand/v2"
)

// feedback is UORA with 2-bit RU feedback: collisions in the last trigger slow
// the countdown, and idle RUs speed it up.
//
//	OBO <- OBO - N_RU + round(alpha (N_collided - N_idle))
type feedback struct {
	UORA
	alpha float64
}

func (f feedback) Contend(b *Backoff, offer *Offer, rng *rand.Rand) Choice {
	return countDown(b, offer.RUs-f.weigh(offer.Collided-offer.Idle), offer, rng)
}

// SureWaits assumes the fastest countdown, with every RU idle.
func (f feedback) SureWaits(b *Backoff, maxRUs int) int {
	return waitsAbove(b.Counter, maxRUs+f.weigh(maxRUs))
}

// weigh rounds halves away from zero, which is inferred.
func (f feedback) weigh(rus int) int { return int(math.Round(f.alpha * float64(rus))) }
