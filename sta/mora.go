package sta

import (
	"math/rand/v2"

	"github.com/axlab/axlab/internal/config"
)

// mora is the station of MORA (Joo, Kim, Song and Pack) and of DCACP (Kim). The
// two differ at the AP: MORA's LMT is always M R, and DCACP's moves.
type mora struct {
	// fromCounter takes the RU and the VTS from CNT, and not at random.
	fromCounter bool
	// reach is the most that LMT can be, in units of M R.
	reach int
	// antennas bounds M for SureWaits. It covers a live change that no trigger
	// has carried yet.
	antennas int
}

func newMORA(settings *config.Access) *mora {
	m := &mora{fromCounter: settings.SlotMapping == "counter", reach: 1, antennas: settings.Antennas}
	if settings.Scheme == "dcacp" {
		m.reach = 2
	}
	return m
}

func (m *mora) Contend(b *Backoff, offer *Offer, rng *rand.Rand) Choice {
	m.antennas = max(m.antennas, offer.Limit.Antennas)
	capacity, slots := offer.Limit.Antennas*offer.RUs, max(1, offer.Limit.VTS)
	// LMT is sized for the RUs of associated stations, and others are offered fewer.
	lmt := min(offer.Limit.LMT, m.reach*capacity)
	switch {
	case b.Counter < lmt && m.fromCounter:
		return Choice{Action: Send, RU: b.Counter % offer.RUs, VTS: b.Counter / offer.RUs % slots}
	case b.Counter < lmt:
		return Choice{Action: Send, RU: rng.IntN(offer.RUs), VTS: rng.IntN(slots)}
	case b.Counter < capacity:
		return Choice{Action: Collide}
	}
	b.Counter -= capacity
	return Choice{Action: Wait}
}

// Redraw doubles OCW after a failure and otherwise resets it, then draws CNT
// from 0 to OCW - 1.
func (*mora) Redraw(b *Backoff, outcome Outcome, rng *rand.Rand) {
	if outcome == Failure {
		b.Window = min(2*b.Window, b.Max)
	} else {
		b.Window = b.Min
	}
	b.Counter = rng.IntN(max(1, b.Window))
}

// SureWaits counts the triggers that find CNT at or above the highest LMT.
func (m *mora) SureWaits(b *Backoff, maxRUs int) int {
	if maxRUs == 0 {
		return 0
	}
	return max(0, b.Counter/(m.antennas*maxRUs)-m.reach+1)
}
