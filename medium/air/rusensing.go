package air

import (
	"fmt"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/spectrum"
)

// ruEnergyThreshold is the power, per 20 MHz, at which a radio takes an RU to have been used.
var ruEnergyThreshold = frames.DBm(-82).Milliwatts()

// PlanSensing takes a request, in place of any that the radio made before.
func (a *Air) PlanSensing(r *Radio, asked *radio.Sensing) error {
	if r.channel == nil || asked.At <= a.now || asked.At >= radio.Never {
		return fmt.Errorf("at %v it asked to sense %d RUs at %v", a.now, len(asked.RUs), asked.At)
	}
	bands, err := r.whole.RUs(asked.RUs)
	r.sensings++
	request := r.sensings
	a.scheduleFor(r, asked.At, rusAreSensed, func() {
		if r.sensings == request {
			a.senseRUs(r, bands)
		}
	})
	return err
}

// senseRUs tells a radio on which RUs it finds energy. A sender that is too far
// away, or began too recently to be noticed, leaves its RU idle.
func (a *Air) senseRUs(r *Radio, bands []spectrum.Band) {
	report := &radio.Detail{}
	present := slices.DeleteFunc(slices.Clone(r.channel.Recent), func(tx *Transmission) bool {
		return a.now < tx.noticed.at || tx.End <= a.now || tx.cancelled || tx.Sender == r
	})
	for _, ru := range bands {
		report.RUs = append(report.RUs, a.senseRU(r, ru, present))
	}
	a.events.Tell(r, radio.Event{At: a.now, Kind: radio.RUsSensed, Detail: report})
}

// senseRU says whether jammers and some PPDUs bring a radio so much power on an RU that it is not idle.
func (a *Air) senseRU(r *Radio, ru spectrum.Band, lists ...[]*Transmission) frames.Feedback {
	power := a.jamming(r, ru)
	for _, list := range lists {
		for _, tx := range list {
			if tx.Band.UnitsIn(ru) > 0 && ru.Per20MHz(power) < ruEnergyThreshold {
				power += a.powerIn(ru, tx, r)
			}
		}
	}
	if ru.Per20MHz(power) < ruEnergyThreshold {
		return frames.FeedbackIdle
	}
	return frames.FeedbackCollision
}
