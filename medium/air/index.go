package air

import (
	"math"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// Answer is an index's answer to a question that the air could work out for itself.
type Answer uint8

// An index may always answer WorkItOut.
const (
	WorkItOut Answer = iota
	Yes
	No
)

// Link is the path from a sender to a radio.
type Link struct {
	Radio *Radio
	Path
}

// Index spares the air work, and changes no result.
type Index interface {
	// Link goes by [Air.Path].
	Link(from, to *Radio) Link
	// Reach lists, in any order, at least the radios at which a PPDU is not negligible.
	Reach(tx *Transmission) []Link
	// Audience is Reach for a PPDU that is being noticed. It may leave out radios to which that makes no difference.
	Audience(tx *Transmission) []Link
	// GainRange is for an overlap's PPDU, and the noise in its band. By a path below low, no part
	// of the band has lowSINR. From high on, every part keeps highSINR.
	GainRange(o *Overlap, noise frames.Milliwatts, lowSINR, highSINR float64) (low, high float64)
	// StaysBelow says whether the interference to a signal stays at or below a limit.
	StaysBelow(s *Signal, limit frames.Milliwatts) Answer
	// Decodes says Yes if no part of a PPDU can fail, and No if every MPDU must.
	Decodes(header, data *Field) Answer
	// Arrives says whether a draw lets the bits of a field between two times arrive.
	Arrives(f *Field, draw float64, from, to radio.Time) Answer

	// Added follows a new entry in a channel's Recent, and Pruned the removal of some.
	Added(tx *Transmission)
	Pruned(ch *Channel)
	// RadiosChanged follows a change in a channel's Radios.
	RadiosChanged(ch *Channel)
	// PathsChanged follows a change in the paths to and from a radio, or in any if that is nil.
	PathsChanged(r *Radio)
	// FadesChanged follows a change in every path, but in no [Air.Loss].
	FadesChanged()
}

// noIndex takes every PPDU to every radio on its channel, and has everything worked out.
type noIndex struct {
	air   *Air
	links []Link
}

func (n *noIndex) Reach(tx *Transmission) []Link {
	n.links = n.links[:0]
	for _, r := range tx.Channel.Radios {
		n.links = append(n.links, n.Link(tx.Sender, r))
	}
	return n.links
}

func (*noIndex) GainRange(*Overlap, frames.Milliwatts, float64, float64) (low, high float64) {
	return 0, math.Inf(1)
}

func (n *noIndex) Link(from, to *Radio) Link                            { return Link{to, n.air.Path(from, to)} }
func (n *noIndex) Audience(tx *Transmission) []Link                     { return n.Reach(tx) }
func (*noIndex) StaysBelow(*Signal, frames.Milliwatts) Answer           { return WorkItOut }
func (*noIndex) Decodes(_, _ *Field) Answer                             { return WorkItOut }
func (*noIndex) Arrives(*Field, float64, radio.Time, radio.Time) Answer { return WorkItOut }
func (*noIndex) Added(*Transmission)                                    {}
func (*noIndex) Pruned(*Channel)                                        {}
func (*noIndex) RadiosChanged(*Channel)                                 {}
func (*noIndex) FadesChanged()                                          {}
func (*noIndex) PathsChanged(*Radio)                                    {}
