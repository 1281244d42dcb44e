package ap

import "github.com/axlab/axlab/frames"

// TriggerPolicy is the AP's side of a random-access scheme.
type TriggerPolicy interface {
	// Announce adds the scheme's fields to a trigger that offers random-access
	// RUs. The trigger has one User Info for each RU, the random-access ones
	// first. Announce must keep that list's length and order.
	Announce(t *frames.Trigger)
	// Observe gets what the radio saw on the random-access RUs of that trigger.
	// It must not keep the slice.
	Observe(rus []frames.Feedback)
	// Period is called once every beacon interval.
	Period()
}
