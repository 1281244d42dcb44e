// Command e-obo is axlab with one more access scheme: Kosek-Szott and Domino's
// E-OBO, which counts down more slowly when RUs collide and faster when they idle.
package main

import (
	"math/rand/v2"

	"github.com/axlab/axlab/ap"
	"github.com/axlab/axlab/cmd/cli"
	"github.com/axlab/axlab/sta"
)

// eobo is one station's policy. It counts in tenths, so that its sums are exact.
type eobo struct {
	period                        int
	a, fraction                   int // the factor, and what OBO has lost beyond whole numbers
	triggers, rus, collided, idle int // over the present period
}

func (p *eobo) Contend(b *sta.Backoff, offer *sta.Offer, rng *rand.Rand) sta.Choice {
	p.rus, p.collided, p.idle = p.rus+offer.RUs, p.collided+offer.Collided, p.idle+offer.Idle
	if p.triggers++; p.triggers == p.period {
		c, e := float64(p.collided)/float64(p.rus), float64(p.idle)/float64(p.rus)
		if c >= 0.33 && e < 0.33 {
			p.a = max(1, p.a-1)
		} else if e >= 0.5 && c <= 0.5 {
			p.a = min(30, p.a+2)
		}
		p.triggers, p.rus, p.collided, p.idle = 0, 0, 0, 0
	}
	step := p.fraction + p.a*offer.RUs // OBO -= a × N_RU
	b.Counter, p.fraction = b.Counter-step/10, step%10
	if b.Counter > 0 {
		return sta.Choice{Action: sta.Wait}
	}
	return sta.Choice{Action: sta.Send, RU: rng.IntN(offer.RUs)}
}

// Redraw moves the window and draws a new OBO as the standard does.
func (p *eobo) Redraw(b *sta.Backoff, outcome sta.Outcome, rng *rand.Rand) {
	p.fraction = 0
	sta.UORA{}.Redraw(b, outcome, rng)
}

func main() {
	cli.Main(cli.Scheme{
		Name:    "e-obo",
		Keys:    []cli.Key{{Name: "period", Doc: "Triggers between changes of the factor.", Default: 10, Min: 1, Max: 1000}},
		Station: func(keys map[string]float64) sta.Policy { return &eobo{period: int(keys["period"]), a: 10} },
		// The AP reports each RU's outcome in the next trigger.
		Trigger: func(map[string]float64) ap.TriggerPolicy { return &ap.RUFeedback{} },
	})
}
