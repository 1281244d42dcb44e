package csma

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/mac"
	"github.com/axlab/axlab/medium/radio"
)

// reuse is a carrier-sense rule: which PPDUs a node may transmit over, and at
// what power. It decides from RSSI and preambles alone.
type reuse interface {
	// faintest is the level below which no preamble matters.
	faintest() frames.DBm
	fullPower() frames.DBm
	// aim sets the frame that the node contends for.
	aim(Target)
	// hear notes a PPDU that is on the air until end.
	hear(now, end radio.Time, pre *frames.Preamble, rssi frames.DBm)
	// clearAt returns when what has been heard no longer keeps the frame back.
	clearAt(now radio.Time) radio.Time
	// ignores reports whether a PPDU on its own would not keep it back. Such a
	// PPDU sets neither the NAV nor EIFS.
	ignores(pre *frames.Preamble, rssi frames.DBm) bool
	// surelyDefers is the level from which every preamble keeps it back.
	surelyDefers() frames.DBm
	// grant returns the level at which to send it now.
	grant(now radio.Time) mac.Level
	// reply returns the level of an immediate response to a PPDU.
	reply(ev *radio.Event) mac.Level
}

func newReuse(cfg *config.Node, tx *mac.Transmitter) reuse {
	fixed := legacy{threshold: cfg.Reuse.Threshold, power: cfg.Power}
	switch cfg.Reuse.Scheme {
	case "obss-pd":
		return &obssPD{legacy: fixed, level: cfg.Reuse.OBSSPD, tx: tx}
	case "dual-cst", "dual-cst-power":
		return newDualCST(cfg, tx)
	}
	return &fixed
}

// legacy defers to every preamble at or above one fixed threshold.
type legacy struct {
	threshold, power frames.DBm
	busyUntil        radio.Time
}

func (l *legacy) faintest() frames.DBm          { return l.threshold }
func (l *legacy) fullPower() frames.DBm         { return l.power }
func (l *legacy) aim(Target)                    {}
func (l *legacy) clearAt(radio.Time) radio.Time { return l.busyUntil }
func (l *legacy) surelyDefers() frames.DBm      { return l.threshold }
func (l *legacy) grant(radio.Time) mac.Level    { return mac.Level{Power: l.power} }
func (l *legacy) reply(*radio.Event) mac.Level  { return mac.Level{Power: l.power} }

func (l *legacy) ignores(_ *frames.Preamble, rssi frames.DBm) bool { return rssi < l.threshold }

func (l *legacy) hear(_, end radio.Time, _ *frames.Preamble, _ frames.DBm) {
	l.busyUntil = max(l.busyUntil, end)
}
