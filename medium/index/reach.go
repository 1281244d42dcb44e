package index

import (
	"math"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/air"
)

// mostLinks bounds the entries of all the reaches that are kept. Beyond it, senders share one.
const mostLinks = 8 << 20

// reach is the radios at which a sender's PPDUs are not negligible.
type reach struct {
	links []air.Link
	// radius takes in those that it reaches at the sensitivity, and clearRadius those
	// at which a preamble of 20 MHz or more stands out from the noise.
	radius, clearRadius config.Metres
	// It holds for PPDUs of up to level in each 20 MHz, on one version of a floor.
	sender  *air.Radio
	level   frames.DBm
	floor   *floor
	version uint64
}

type reaches struct {
	bySender []reach
	shared   reach
	links    int
}

// Reach implements air.Index.
func (x *Index) Reach(tx *air.Transmission) []air.Link { return x.reachOf(tx).links }

// Audience implements air.Index.
func (x *Index) Audience(tx *air.Transmission) []air.Link {
	if !x.locks && !hasBystanders(tx) {
		return nil
	}
	return x.audienceInVolley(tx)
}

// hasBystanders reports whether any radio does carrier sense, besides the sender and the AP that awaits the PPDU.
func hasBystanders(tx *air.Transmission) bool {
	bystanders := tx.Channel.Sensing
	for _, r := range [...]*air.Radio{tx.Sender, tx.AwaitedBy} {
		if r != nil && r.Senses && r.Channel() == tx.Channel {
			bystanders--
		}
	}
	return bystanders > 0
}

func (x *Index) reachOf(tx *air.Transmission) *reach {
	r, f, level := &x.reaches.bySender[tx.Sender.ID], x.floors[tx.Channel.Number], tx.Power.Plus(-tx.Spread)
	if r.sender == nil && x.reaches.links >= mostLinks {
		r = &x.reaches.shared
	}
	if r.sender != tx.Sender || r.floor != f || r.version != f.version || r.level < level {
		r.sender, r.floor, r.version, r.level = tx.Sender, f, f.version, level
		x.survey(r)
	}
	return r
}

// survey works out the links and the radius of a reach.
func (x *Index) survey(r *reach) {
	const rounding = 0.01
	mostLoss, mostReadableLoss := r.level.Over(x.negligible)+rounding, r.level.Over(x.sensitivity)+rounding
	mostClearLoss := r.level.Over(x.clearLevel)
	farthest := x.paths.farthest((-mostLoss).Ratio())
	tiles := x.tileOf(r.floor, r.sender).block
	if farthest > x.tileSide {
		tiles = r.floor.tiles
	}
	var squaredRadius, squaredClearRadius float64
	x.reaches.links, r.links = x.reaches.links-len(r.links), r.links[:0]
	for _, t := range tiles {
		for _, to := range t.radios {
			squared := r.sender.Position.SquareTo(to.Position)
			if squared > float64(farthest*farthest) {
				continue
			}
			link := x.Link(r.sender, to)
			if link.Loss <= mostLoss {
				r.links = append(r.links, link)
			}
			if link.Loss <= mostReadableLoss {
				squaredRadius = max(squaredRadius, squared)
			}
			if link.Loss <= mostClearLoss {
				squaredClearRadius = max(squaredClearRadius, squared)
			}
		}
	}
	x.reaches.links += len(r.links)
	r.radius = config.Metres(slack * math.Sqrt(squaredRadius))
	r.clearRadius = config.Metres(slack * math.Sqrt(squaredClearRadius))
}
