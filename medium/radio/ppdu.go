package radio

import "github.com/axlab/axlab/frames"

// PPDU is one transmission as a receiver gets it. All the nodes of a process
// share it, so nobody may change it or the frames decoded from it.
type PPDU struct {
	Preamble frames.Preamble
	// PSDU is one MPDU or an A-MPDU. The receiver of an HE MU PPDU gets only
	// its own part, with Preamble.Users cut down to match.
	PSDU []byte

	decoded []frames.Frame
	single  [1]frames.Frame
}

// Frames returns the MPDUs that pass their FCS, decoding them on first use.
// It is not safe for concurrent use.
func (p *PPDU) Frames() []frames.Frame {
	if p.decoded == nil {
		p.decode()
	}
	return p.decoded
}

func (p *PPDU) decode() {
	p.decoded = p.single[:0]
	if !p.Preamble.Aggregate {
		p.keep(p.PSDU)
		return
	}
	for mpdu := range frames.Subframes(p.PSDU) {
		p.keep(mpdu)
	}
}

func (p *PPDU) keep(mpdu []byte) {
	if frame, err := frames.Decode(mpdu); err == nil {
		p.decoded = append(p.decoded, frame)
	}
}
