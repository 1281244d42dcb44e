package sta

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// skim is answer for the triggers at the head of a list that come before until and only
// offer random access, as those that a station has slept through do. It stops after one that
// makes the station act, and returns how many it has taken.
func (a *triggerAnswers) skim(events []radio.Event, until radio.Time, out *radio.Answer) (taken int, acted bool) {
	access := &a.access
	if !a.enabled || a.awaiting || a.listens || a.link.aid == 0 || !access.drawn || access.listener != nil ||
		!a.wantsRandomAccess() {
		return 0, false
	}
	var choice Choice
	var before int
	var trigger *radio.PPDU
	var roster *radio.Roster
	for ; taken < len(events) && choice.Action == Wait; taken++ {
		ev := &events[taken]
		if ev.Kind != radio.Received || ev.At >= until {
			break
		}
		// Triggers that read alike are often one PPDU.
		if ev.PPDU != trigger {
			trigger, roster = ev.PPDU, ev.PPDU.Roster()
			if !a.onlyOffers(roster) {
				break
			}
		}
		a.noteOffer(ev, roster.Trigger, &roster.Associated)
		before = access.backoff.Counter
		choice = access.slot.Policy.Contend(&access.backoff, &access.offer, access.rng.Rand)
	}
	if taken == 0 {
		return 0, false
	}
	a.link.Hear(a.heard)
	access.noteDecision(a.heard.At, before, choice, a.link.ocw)
	if choice.Action != Wait {
		a.takeTurn(a.heard.At, choice, out)
	}
	return taken, choice.Action != Wait
}

// onlyOffers reports whether a PPDU is a trigger of the station's AP that has random-access RUs and names nobody.
func (a *triggerAnswers) onlyOffers(r *radio.Roster) bool {
	t := r.Trigger
	return t != nil && r.Group && len(r.Named) == 0 && r.Associated.Count > 0 && t.Type == frames.TriggerBasic &&
		t.TA == a.link.Peer
}
