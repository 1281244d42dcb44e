package medium

import (
	"slices"

	"github.com/axlab/axlab/frames"
)

// joinsCollision is detect's short cut for an ideal channel, where in a crowd many like PPDUs
// begin together. Nobody reads them, and the first keeps every radio but its sender's
// busy until all end. So the second only has to reach that radio, and the others none.
func (m *Medium) joinsCollision(tx *transmission) (joined bool) {
	if !m.pathsAreAlike() || !m.rules.plain || m.rules.alwaysReadable || m.cfg.Exhaustive {
		return false
	}
	place := slices.Index(tx.channel.air, tx)
	if place == 0 {
		return false
	}
	before := tx.channel.air[place-1]
	alike := before.start == tx.start && before.end == tx.end && before.power == tx.power &&
		before.band == tx.band && tx.band == tx.sender.whole && before.window == nil && tx.window == nil
	rssi, power := tx.power.Plus(-idealLoss), tx.milliwatts*frames.Milliwatts(m.paths.ideal.gain)
	loud := power/frames.Milliwatts(tx.band.segmentCount()) > slack*m.limits.energy
	noticed := before.joinsCollision || before.notice != &unnoticed
	if !alike || !loud || !noticed || before.sender == tx.sender {
		return false
	}
	tx.joinsCollision = true
	if n := before.sender; !before.joinsCollision && n.channel == tx.channel && n.tuning.Carrier {
		m.beginNotice(tx)
		a := m.aspectFor(tx, n, &overlap{})
		a.sensors = append(a.sensors, sensor{n.id, a.heldAt(rssi.Plus(-tx.spread)), power})
		m.senseSignal(tx, begins)
	}
	return true
}
