package ap

import "math/rand/v2"

// Scheduler shares the subchannels of one downlink OFDMA exchange among users.
type Scheduler interface {
	// Schedule makes its grants through the round, which it must not keep.
	Schedule(round *Round, rng *rand.Rand)
}

// Round is one downlink exchange as a scheduler sees it.
type Round struct{}
