package csma

import "github.com/axlab/axlab/medium/radio"

// Overhear is Sense for the events at the head of a list that concern nothing but carrier
// sense, which most of a sleeper's do. It stops at until and at the machine's own timer,
// and returns how many it has taken.
func (m *Machine) Overhear(events []radio.Event, until radio.Time) (taken int) {
	if m.joiner != nil {
		return 0
	}
	// Only the fall of energy brings the timer forward.
	c, safeUntil := &m.carrier, radio.Time(0)
	for ; taken < len(events); taken++ {
		ev := &events[taken]
		if ev.At >= safeUntil {
			safeUntil = min(until, m.Timer())
		}
		if ev.At >= safeUntil {
			break
		}
		switch ev.Kind {
		case radio.PreambleHeard:
			c.hearPreamble(ev)
		case radio.Garbled:
			c.missFrame(ev)
		case radio.EnergyBusy:
			c.energyRises(ev.At)
		case radio.EnergyIdle:
			c.energyFalls(ev.At)
			safeUntil = 0
		case radio.Received:
			header, roster := ev.PPDU.Header(), ev.PPDU.Roster()
			mayConcernAnyone := roster.Group || roster.Trigger != nil || len(roster.Named) > 0
			if header == nil || header.RA == m.tx.Addr || mayConcernAnyone {
				return taken
			}
			if header.Duration > 0 || c.overhearer != nil {
				c.overhear(ev, ev.PPDU.Frames()[0])
			}
		default:
			return taken
		}
		m.releasedAt = -1
	}
	return taken
}
