package csma

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/mac"
	"github.com/axlab/axlab/medium/radio"
)

// The standard ties the power to the level: at obssPDMin a node may use
// obssPDReferencePower, and each dB of level above costs a dB of power.
const (
	obssPDMin            frames.DBm = -82
	obssPDReferencePower frames.DBm = 21
)

// obssPD is 802.11ax's own spatial reuse: PPDUs of another BSS colour below a
// level are ignored, at the price of a cap on the next transmission's power.
type obssPD struct {
	legacy
	level  frames.DBm
	tx     *mac.Transmitter
	capped bool
}

func (o *obssPD) ignores(pre *frames.Preamble, rssi frames.DBm) bool {
	foreign := pre.Color != 0 && pre.Color != o.tx.Color
	return rssi < o.threshold || foreign && rssi < o.level
}

func (o *obssPD) hear(now, end radio.Time, pre *frames.Preamble, rssi frames.DBm) {
	if o.ignores(pre, rssi) {
		o.capped = true
	} else {
		o.legacy.hear(now, end, pre, rssi)
	}
}

func (o *obssPD) surelyDefers() frames.DBm { return max(o.level, o.threshold) }

func (o *obssPD) grant(radio.Time) mac.Level {
	power := o.power
	if o.capped {
		power = min(power, obssPDReferencePower.Plus(-o.level.Over(obssPDMin)))
	}
	o.capped = false
	return mac.Level{Power: power}
}
