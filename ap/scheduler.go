package ap

import (
	"math/rand/v2"

	"github.com/axlab/axlab/internal/config"
)

// Scheduler shares the subchannels of one downlink OFDMA exchange among users.
type Scheduler interface {
	// Schedule makes its grants through the round, which it must not keep.
	Schedule(round *Round, rng *rand.Rand)
}

// builtInScheduler returns the scheduler that the settings name.
func builtInScheduler(settings *config.Downlink) Scheduler {
	switch name := settings.Scheduler; name {
	case "water-filling", "water-filling-backlogged":
		return waterFilling{backlogged: name == "water-filling-backlogged"}
	case "constant-weight", "layer-weight":
		return &weighted{beta: settings.Beta, byLayer: name == "layer-weight", inRounds: settings.WeightUpdate == "round"}
	}
	return &roundRobin{}
}
