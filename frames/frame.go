// Package frames encodes and decodes 802.11 frames and axlab's PHY preamble, and
// knows the RU layouts and how long a PPDU lasts. It does no I/O.
//
// Encoding never fails: a quantity that is out of its field's range saturates,
// and an identifier keeps the bits that fit. Decoding never panics.
package frames

import "time"

// Frame is an MPDU.
type Frame interface {
	Kind() Kind
	Head() *Header
	// Append appends the encoded frame, with its FCS, to dst. It allocates only
	// to grow dst.
	Append(dst []byte) []byte
}

// Header holds the fields that every frame starts with.
type Header struct {
	Duration time.Duration // rounded up to microseconds, at most 32,767
	RA, TA   Addr          // Ack and CTS have no TA
	Retry    bool
}

// Head returns h, and so gives every frame that embeds it the method.
func (h *Header) Head() *Header { return h }

// The second octet of Frame Control.
const (
	flagToDS          = 0x01
	flagFromDS        = 0x02
	flagMoreFragments = 0x04
	flagRetry         = 0x08
	flagPowerSave     = 0x10
	flagMoreData      = 0x20
	flagProtected     = 0x40
	flagHTControl     = 0x80
)

const (
	durationOffset    = 2
	shortHeaderOctets = 10 // up to RA
	headerOctets      = 16 // up to TA
	addr3AndSeqOctets = 8
	fcsOctets         = 4
	maxDuration       = 32767 * time.Microsecond
)

func (h *Header) appendShort(dst []byte, frameType, flags uint8) []byte {
	micros := ceilDiv(min(max(h.Duration, 0), maxDuration), time.Microsecond)
	dst = append(dst, frameType, flags|flag[uint8](h.Retry, flagRetry), byte(micros), byte(micros>>8))
	return append(dst, h.RA[:]...)
}

func (h *Header) append(dst []byte, frameType, flags uint8) []byte {
	return append(h.appendShort(dst, frameType, flags), h.TA[:]...)
}
