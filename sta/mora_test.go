package sta

import (
	"math/rand/v2"
	"testing"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
)

func moraOffer(rus, lmt int) *Offer {
	return &Offer{RUs: rus, Limit: frames.AccessLimit{LMT: lmt, Antennas: 4, VTS: 4}}
}

// M R is 32.
func TestMORACounterRules(t *testing.T) {
	for _, c := range []struct {
		lmt, counter int
		action       Action
		after        int
	}{
		{32, 31, Send, 31}, {32, 32, Wait, 0}, {32, 100, Wait, 68},
		{20, 19, Send, 19}, {20, 20, Collide, 20}, {20, 31, Collide, 31}, {20, 32, Wait, 0},
		{50, 49, Send, 49}, {50, 50, Wait, 18},
	} {
		b, policy := Backoff{Counter: c.counter}, newMORA(&config.Access{Scheme: "dcacp", Antennas: 4})
		if got := policy.Contend(&b, moraOffer(8, c.lmt), rand.New(rand.NewPCG(1, 1))); got.Action != c.action || b.Counter != c.after {
			t.Errorf("%+v: got action %d and CNT %d", c, got.Action, b.Counter)
		}
	}
}

func TestMORACounterMapping(t *testing.T) {
	policy := newMORA(&config.Access{Scheme: "dcacp", Antennas: 4, SlotMapping: "counter"})
	for counter, want := range map[int]Choice{0: {Send, 0, 0}, 13: {Send, 5, 1}, 31: {Send, 7, 3}, 42: {Send, 2, 1}} {
		if got := policy.Contend(&Backoff{Counter: counter}, moraOffer(8, 64), nil); got != want {
			t.Errorf("CNT %d: got %+v, want %+v", counter, got, want)
		}
	}
}

func TestMORAWindow(t *testing.T) {
	rng, policy := rand.New(rand.NewPCG(1, 1)), &mora{}
	for _, c := range []struct {
		window  int
		outcome Outcome
		want    int
	}{{0, Begin, 4}, {4, Failure, 8}, {16, Failure, 16}, {16, Success, 4}, {16, Drop, 4}} {
		drawn := map[int]bool{}
		for range 500 {
			b := Backoff{Window: c.window, Min: 4, Max: 16}
			if policy.Redraw(&b, c.outcome, rng); b.Window != c.want || b.Counter >= c.want {
				t.Fatalf("%+v: got %+v", c, b)
			}
			drawn[b.Counter] = true
		}
		if len(drawn) != c.want {
			t.Errorf("%+v: only %d values were drawn", c, len(drawn))
		}
	}
}

// LMT is sized for 8 RUs even where the station is offered fewer.
func TestMORAWaitsAsLongAsItPromises(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for scheme, lmt := range map[string]int{"mora": 32, "dcacp": 64} {
		for _, rus := range []int{1, 8} {
			for counter := range 300 {
				b, policy := Backoff{Counter: counter}, newMORA(&config.Access{Scheme: scheme, Antennas: 4})
				promised, waited := policy.SureWaits(&b, rus), 0
				for policy.Contend(&b, moraOffer(rus, lmt), rng).Action == Wait {
					waited++
				}
				if waited != promised {
					t.Fatalf("%s on %d RUs from CNT %d: promised %d triggers, and waited for %d", scheme, rus, counter, promised, waited)
				}
			}
		}
	}
}
