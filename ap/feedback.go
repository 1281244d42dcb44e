package ap

import "github.com/axlab/axlab/frames"

// RUFeedback is the TriggerPolicy of `uora-feedback`: each trigger tells, in two
// bits for every random-access RU, what became of that RU in the one before.
type RUFeedback struct {
	last []frames.Feedback
}

// Announce implements TriggerPolicy. The first trigger calls every RU idle.
func (f *RUFeedback) Announce(t *frames.Trigger) {
	for i := range min(len(f.last), len(t.Users)) {
		if user := &t.Users[i]; user.AID == frames.AIDAssociated || user.AID == frames.AIDUnassociated {
			user.Feedback = f.last[i]
		}
	}
}

// Observe implements TriggerPolicy.
func (f *RUFeedback) Observe(rus []frames.Feedback) { f.last = append(f.last[:0], rus...) }

// Period implements TriggerPolicy.
func (*RUFeedback) Period() {}
