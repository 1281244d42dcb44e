package ap

import (
	"math/rand/v2"

	"github.com/axlab/axlab/medium/radio"
)

// waterFilling gives each subchannel to the user whose channel is best on it,
// and wastes it if that user has nothing to send.
type waterFilling struct {
	// backlogged passes over such users.
	backlogged bool
}

func (s waterFilling) Schedule(round *Round, rng *rand.Rand) {
	for subchannel := range round.Subchannels() {
		for {
			user, found := s.best(round, subchannel, rng)
			if !found || round.Grant(user, subchannel) || !s.backlogged {
				break
			}
		}
	}
}

// best picks uniformly among the users with the highest gain.
func (s waterFilling) best(round *Round, subchannel int, rng *rand.Rand) (best int, found bool) {
	var highest radio.Gain
	equals := 0
	for user := range round.Users() {
		if !round.Open(user, subchannel) || s.backlogged && round.Backlog(user).Sendable == 0 {
			continue
		}
		if gain := round.Gain(user, subchannel); equals == 0 || gain > highest {
			best, highest, equals = user, gain, 1
		} else if gain == highest {
			if equals++; rng.IntN(equals) == 0 {
				best = user
			}
		}
	}
	return best, equals > 0
}
