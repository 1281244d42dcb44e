package medium

import (
	"cmp"
	"math"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// mostNeighbours bounds the entries of all the reaches that are kept. Beyond it a
// sender's reach is worked out again for each PPDU.
const mostNeighbours = 8 << 20

// audience is a kind of radio on a channel.
type audience uint8

const (
	sensingRadios audience = iota
	allRadios
)

// audience returns the radios that notice a PPDU's start. One locks on to preambles
// whether its node senses the carrier or not.
func (r *rules) audience() audience {
	if r.lock {
		return allRadios
	}
	return sensingRadios
}

func (ch *channel) radios(who audience) []*node {
	if who == allRadios {
		return ch.members
	}
	return ch.sensing
}

// reach is the radios of one audience at which a sender's PPDUs are not negligible.
// It spares a PPDU in a large network the visit to all the others.
type reach struct {
	neighbours []neighbour
	// radius takes in the neighbours at which a preamble stands out from the noise.
	radius config.Metres
	// It holds for PPDUs on channel of up to level in each 20 MHz, until a later change.
	channel *channel
	level   frames.DBm
	change  uint64

	standbys
}

type neighbour struct {
	node *node
	path
}

// reaches is what the medium keeps for reachOf.
type reaches struct {
	// changes numbers all that outdates a reach. pathChange is the last move or fault on a path.
	changes, pathChange uint64
	// pathsSettled is when the PPDUs that were on the air at that change have all ended.
	pathsSettled radio.Time
	kept         int
	scratch      reach
}

func (r *reaches) noteChange() uint64 {
	r.changes++
	return r.changes
}

func (m *Medium) notePathChange() {
	r := &m.reaches
	r.pathChange = r.noteChange()
	for _, ch := range m.channels {
		for _, tx := range ch.air {
			r.pathsSettled = max(r.pathsSettled, tx.end)
		}
	}
}

// reachOf returns the radios that a PPDU may matter to, which may include its sender.
// The result is valid until the next call.
func (m *Medium) reachOf(tx *transmission, who audience) *reach {
	r, level := &tx.sender.reaches[who], tx.power.Plus(-tx.spread)
	switch {
	case m.cfg.Exhaustive:
		r, level = &m.reaches.scratch, frames.DBm(math.Inf(1))
	case m.pathsAreAlike() && int(tx.sender.id) >= m.cfg.APs:
		r = &tx.channel.reaches[who]
	case r.channel == nil && m.reaches.kept >= mostNeighbours:
		r = &m.reaches.scratch
	}
	current := r.channel == tx.channel && r.change >= max(tx.channel.change, m.reaches.pathChange)
	if !current || level > r.level || r == &m.reaches.scratch {
		m.survey(r, tx, who, level)
	}
	return r
}

// survey works out a reach.
func (m *Medium) survey(r *reach, tx *transmission, who audience, level frames.DBm) {
	m.endStandbys(r)
	radios := tx.channel.radios(who)
	// The margin covers rounding.
	mostLoss := level.Over(m.limits.negligible) + 0.01
	mostClearLoss := level.Over(m.cfg.Channel.Noise) - frames.RequiredSINR(frames.NonHT, 0)
	farthest, centre := m.paths.farthest(mostLoss), m.paths.positions[tx.sender.id]
	found, squaredRadius := m.surveyed[:0], 0.0
	for _, n := range radios {
		squared := centre.SquareTo(m.paths.positions[n.id])
		if squared > float64(farthest*farthest) {
			continue
		}
		p := m.path(tx.sender, n)
		if p.loss <= mostLoss {
			found = append(found, neighbour{n, p})
		}
		if p.loss <= mostClearLoss {
			squaredRadius = max(squaredRadius, squared)
		}
	}
	if who == sensingRadios && len(found) < len(radios)/2 {
		// Radios that are close fare alike, which the processor foresees.
		slices.SortFunc(found, func(a, b neighbour) int { return cmp.Compare(a.node.seat, b.node.seat) })
	}
	m.surveyed = found
	m.reaches.kept += len(found) - len(r.neighbours)
	r.neighbours, r.radius = append(r.neighbours[:0], found...), config.Metres(math.Sqrt(squaredRadius))
	r.channel, r.level, r.change = tx.channel, level, m.reaches.changes
}
