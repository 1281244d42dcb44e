package air

import (
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/record"
)

// listenFrom lets a radio take the PPDUs that begin from a time on, or none if it dozes.
func (a *Air) listenFrom(r *Radio, from radio.Time) {
	state := record.Awake
	r.listensSince, r.lock = from, lock{}
	if r.tuning.Doze {
		state, r.listensSince, r.lock.until = record.Dozing, radio.Never, radio.Never
	}
	r.Stopwatch.Enter(a.now, state)
}

// wake has a radio that has dozed sense what is already on the air, as energy: it has missed the preambles.
func (a *Air) wake(r *Radio) {
	for _, tx := range r.channel.Recent {
		if tx.noticed.at < a.now && a.now < tx.End && !tx.cancelled {
			link := a.Index.Link(tx.Sender, r)
			if a.notices(r, tx, tx.levelAfter(link.Path)) {
				a.hear(tx, link, a.coverageOf(tx, r), false, a.now)
			}
		}
	}
}
