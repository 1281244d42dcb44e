package medium

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// Of an A-MPDU for another node, a radio needs only the preamble and one MPDU. It gets an
// excerpt with those, so that its backlog does not keep the rest in memory.

// excerpt is a transmission that stands for another, with the subframe that begins at from.
type excerpt struct {
	*transmission
	from int
}

// damaged is the from of a whole A-MPDU with the errors that it has at one radio.
const damaged = -1

// overheard returns what stands for a transmission at the radios that it is not meant for.
func (m *Medium) overheard(tx *transmission) *transmission {
	if len(tx.bytes) < longOctets || !tx.ppdu.Preamble.Aggregate || m.cfg.Exhaustive {
		return tx
	}
	return m.excerptOf(tx, 0)
}

// excerptOf returns the excerpt with the subframe that begins at an octet of the PSDU.
func (m *Medium) excerptOf(whole *transmission, from int) *transmission {
	for _, e := range whole.excerpts {
		if e.from == from {
			return e.transmission
		}
	}
	rest := whole.ppdu.PSDU[from:]
	for mpdu := range frames.Subframes(rest) {
		rest = rest[:min(frames.SubframeOctets(len(mpdu)), len(rest))]
		break
	}
	return m.addExcerpt(whole, &whole.ppdu.Preamble, rest, from)
}

// addExcerpt makes one with a copy of a PSDU.
func (m *Medium) addExcerpt(whole *transmission, pre *frames.Preamble, psdu []byte, from int) *transmission {
	tx := m.pool.newTransmission(len(psdu))
	tx.bytes, tx.ppdu.Preamble = append(tx.bytes[:0], psdu...), *pre
	tx.ppdu.Reuse(tx.bytes)
	whole.excerpts = append(whole.excerpts, excerpt{tx, from})
	return tx
}

// excerptWith returns the excerpt that a PPDU belongs to, or else tx.
func (tx *transmission) excerptWith(ppdu *radio.PPDU) *transmission {
	for _, e := range tx.excerpts {
		if &e.ppdu == ppdu {
			return e.transmission
		}
	}
	return tx
}

// retire lets go of a transmission that can no longer interfere with anything, and of its excerpts.
func (m *Medium) retire(tx *transmission) {
	for _, e := range tx.excerpts {
		m.pool.letGo(e.transmission)
	}
	tx.excerpts = tx.excerpts[:0]
	m.pool.letGo(tx)
}
