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
	capped frames.DBm
	// affordable says that the pending frame can be sent at the capped power. If
	// not, the node ignores no more than a legacy one.
	affordable bool
	// The cap applies if a PPDU below the level lasted beyond aimedAt.
	aimedAt, weakUntil radio.Time
}

func newOBSSPD(fixed legacy) *obssPD {
	limit := obssPDReferencePower.Plus(-fixed.cfg.Reuse.OBSSPD.Over(obssPDMin))
	return &obssPD{legacy: fixed, capped: min(fixed.cfg.Power, limit)}
}

func (o *obssPD) aim(now radio.Time, t Target) {
	cost := o.cfg.Power.Over(o.capped)
	o.aimedAt, o.affordable = now, cost == 0 || !t.FullPower && (!t.Known || cost <= spare(o.cfg, t))
}

// weak reports whether a PPDU is another BSS's, and below the level.
func (o *obssPD) weak(pre *frames.Preamble, rssi frames.DBm) bool {
	return pre.Color != 0 && pre.Color != o.tx.Color && rssi < o.cfg.Reuse.OBSSPD
}

func (o *obssPD) ignores(pre *frames.Preamble, rssi frames.DBm) bool {
	return o.legacy.ignores(pre, rssi) || o.affordable && o.weak(pre, rssi)
}

func (o *obssPD) hear(now, end radio.Time, pre *frames.Preamble, rssi frames.DBm) {
	if o.weak(pre, rssi) && !o.legacy.ignores(pre, rssi) {
		o.weakUntil = max(o.weakUntil, end)
	} else {
		o.legacy.hear(now, end, pre, rssi)
	}
}

func (o *obssPD) clearAt(radio.Time) radio.Time {
	if o.affordable {
		return o.busyUntil
	}
	return max(o.busyUntil, o.weakUntil)
}

func (o *obssPD) surelyDefers() frames.DBm { return max(o.cfg.Reuse.OBSSPD, o.cfg.Reuse.Threshold) }

func (o *obssPD) grant(now radio.Time) mac.Level {
	if o.affordable && o.weakUntil > o.aimedAt {
		return mac.Level{Power: o.capped}
	}
	return o.legacy.grant(now)
}
