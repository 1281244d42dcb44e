package medium

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
)

// Some of the interference at a radio can be bounded as a lump: what is far away (far.go), or
// what began together with the PPDU (volley.go). The whole is only worked out where that
// leaves a reception open, so results are those of working it all out.

// overlap is the transmissions that overlap a PPDU.
type overlap struct {
	all []*transmission
	// Within radius of centre, those that are not near add up to at most far.
	// They are divided when that is first asked for, and never without a radius.
	centre  config.Point
	radius  config.Metres
	divided bool
	near    []*transmission
	far     frames.Milliwatts
	// shot is the PPDU itself if it is of the last volley. strangers are then those that are not.
	shot      *transmission
	strangers []*transmission
}

// lump bounds what some of an overlap bring to a radio together: least throughout a signal, most at any time.
type lump struct{ least, most frames.Milliwatts }

// split returns a lump for part of an overlap at a radio, and lists the rest. Where it
// has no lump, that is zero and all are listed.
func (m *Medium) split(o *overlap, s *signal, n *node) (listed []*transmission, lumped lump) {
	switch {
	case o.shot != nil && m.volley.covers(s):
		return o.strangers, m.volley.othersAt(n, o.shot)
	case o.radius > 0 && m.isInCircle(o, n):
		return o.near, lump{most: o.far}
	}
	return o.all, lump{}
}

// surround fills an empty overlap with others, as the radios around the sender of tx find them.
func (m *Medium) surround(o *overlap, tx *transmission, others []*transmission) {
	o.all = others
	if m.isOfLastVolley(tx) {
		o.shot, o.strangers = tx, m.strangersAmong(others)
	}
	worthIt := len(others) > fewOthers || len(others) > 0 && m.paths.gains == nil
	if worthIt && m.paths.ideal.gain == 0 && !m.cfg.Exhaustive {
		reaches := &tx.sender.reaches
		o.centre = m.paths.positions[tx.sender.id]
		o.radius = max(reaches[sensingRadios].radius, reaches[allRadios].radius)
	}
}
