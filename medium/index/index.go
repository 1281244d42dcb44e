// Package index spares the air work, and changes no result. It keeps paths (paths.go), knows whom a
// PPDU can reach (reach.go, volley.go), and decides most receptions from bounds on the interference
// (interference.go) and on the error rate (errors.go). Where those leave a doubt, the air works it out.
package index

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/air"
)

// slack widens a bound by more than rounding could move what it bounds.
const slack = 1 + 1e-6

// Index implements air.Index.
type Index struct {
	air                     *air.Air
	negligible, sensitivity frames.DBm
	// Below clearLevel, a single-user PPDU is lost whatever the interference.
	clearLevel frames.DBm
	// noise is that in 20 MHz.
	noise frames.Milliwatts
	// anyPreamble says that interference keeps no radio from reading a preamble, and locks that radios lock on to them.
	anyPreamble, locks bool

	paths   paths
	reaches reaches
	volley  volley
	// floors are indexed by the channel's number. tileSide is the same on all.
	floors   []*floor
	tileSide config.Metres
	// tiles has, by node id, that of each radio on the floor of its channel.
	tiles []*tile

	around surroundings
	errors errorBounds
}

// New returns an index for air in which no radio is tuned yet.
func New(a *air.Air, ch *config.Channel) *Index {
	x := &Index{
		air: a, negligible: air.Negligible(ch), sensitivity: ch.Sensitivity, noise: ch.Noise.Milliwatts(),
		anyPreamble: ch.Preambles == "always", locks: ch.PreambleLock,
		paths: newPaths(a, ch), tiles: make([]*tile, len(a.Radios)),
	}
	x.reaches.bySender, x.errors.tables = make([]reach, len(a.Radios)), map[*frames.ErrorCurve]*errorTable{}
	x.clearLevel = max(ch.Sensitivity, ch.Noise.Plus(frames.RequiredSINR(frames.NonHT, 0))).Plus(-1)
	if x.anyPreamble && ch.HasErrorCurves() {
		x.clearLevel = ch.Sensitivity.Plus(-1)
	}
	// A tile is many times as wide as a usual PPDU stands out from the noise.
	const usualPower frames.Milliwatts = 100
	x.tileSide = 16 * x.paths.farthest(float64(x.noise/usualPower))
	return x
}

// RadiosChanged implements air.Index.
func (x *Index) RadiosChanged(ch *air.Channel) {
	if ch.Number == len(x.floors) {
		x.floors = append(x.floors, &floor{channel: ch})
	}
	x.floors[ch.Number].change()
}

// PathsChanged implements air.Index.
func (x *Index) PathsChanged(r *air.Radio) {
	x.paths.forget(r)
	x.forgetLevels(r)
}

// FadesChanged implements air.Index.
func (x *Index) FadesChanged() {
	forgetIn(x.paths.gains, nil)
	x.forgetLevels(nil)
}

// forgetLevels drops all that follows from the paths of a radio, or from any if that is nil.
func (x *Index) forgetLevels(r *air.Radio) {
	for _, f := range x.floors {
		if r == nil || r.Channel() == f.channel {
			f.change()
		}
		f.hasSources = false
	}
}

// Added implements air.Index.
func (x *Index) Added(tx *air.Transmission) {
	if f := x.floors[tx.Channel.Number]; f.hasSources {
		x.addSource(f, tx)
	}
}

// Pruned implements air.Index.
func (x *Index) Pruned(ch *air.Channel) { x.floors[ch.Number].hasSources = false }
