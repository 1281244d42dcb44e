package frames

import "slices"

// MultiSTABlockAck acknowledges the PPDUs of several stations at once.
type MultiSTABlockAck struct {
	Header
	Acks []StationAck
}

// StationAck is one station's part of a MultiSTABlockAck. For AIDUnassociated it
// holds only Addr, and decodes with TID 15. Otherwise it either has All set or
// holds Start and Bitmap.
type StationAck struct {
	AID    AID
	TID    uint8
	All    bool // everything that the station sent has arrived (Ack Type 1)
	Start  Seq
	Bitmap uint64 // bit i stands for sequence number Start + i
	Addr   Addr
}

// BlockAck is a compressed BlockAck, for one station.
type BlockAck struct {
	Header
	TID    uint8
	Start  Seq
	Bitmap uint64 // bit i stands for sequence number Start + i
}

const (
	// The type within BA Control and BAR Control.
	blockAckTypeMask   = 0xf << 1
	blockAckCompressed = 2 << 1
	blockAckMultiSTA   = 11 << 1

	ackTypeAll         = 1 << 11
	unassociatedTID    = 15
	unassociatedOctets = 10 // four reserved octets and the address
	bitmapOctets       = 10 // with its starting sequence control
)

func isMultiSTA(body []byte) bool {
	return len(body) >= 2 && body[0]&blockAckTypeMask == blockAckMultiSTA
}

func (*MultiSTABlockAck) Kind() Kind { return KindBlockAck }

func (m *MultiSTABlockAck) Append(dst []byte) []byte {
	start := len(dst)
	dst = le.AppendUint16(m.Header.append(dst, typeBlockAck, 0), blockAckMultiSTA)
	for i := range m.Acks {
		a := &m.Acks[i]
		aid := uint16(a.AID & 0x7ff)
		switch {
		case AID(aid) == AIDUnassociated:
			dst = le.AppendUint16(dst, aid|unassociatedTID<<12)
			dst = append(append(dst, 0, 0, 0, 0), a.Addr[:]...)
		case a.All:
			dst = le.AppendUint16(dst, aid|ackTypeAll|uint16(a.TID)<<12)
		default:
			dst = appendBitmap(le.AppendUint16(dst, aid|uint16(a.TID)<<12), a.Start, a.Bitmap)
		}
	}
	return appendFCS(dst, start)
}

func (m *MultiSTABlockAck) decode(_ frameControl, b []byte) (err error) {
	const likelyMost = 74 // one for each RU of the widest channel
	b = b[2:]
	m.Acks = slices.Grow(m.Acks[:0], min(len(b)/2, likelyMost))
	for len(b) > 0 {
		if len(b) < 2 {
			return truncated("Per AID TID Info")
		}
		info := le.Uint16(b)
		b = b[2:]
		a := StationAck{AID: AID(info & 0x7ff), TID: uint8(info >> 12)}
		switch {
		case a.AID == AIDUnassociated:
			if len(b) < unassociatedOctets {
				return truncated("acknowledged address")
			}
			a.TID, a.Addr, b = unassociatedTID, Addr(b[4:]), b[unassociatedOctets:]
		case info&ackTypeAll != 0:
			a.All = true
		default:
			if a.Start, a.Bitmap, err = decodeBitmap(b); err != nil {
				return err
			}
			b = b[bitmapOctets:]
		}
		m.Acks = append(m.Acks, a)
	}
	return nil
}

func (*BlockAck) Kind() Kind { return KindBlockAck }

func (a *BlockAck) Append(dst []byte) []byte {
	start := len(dst)
	dst = le.AppendUint16(a.Header.append(dst, typeBlockAck, 0), blockAckCompressed|uint16(a.TID)<<12)
	return appendFCS(appendBitmap(dst, a.Start, a.Bitmap), start)
}

func (a *BlockAck) decode(_ frameControl, b []byte) (err error) {
	if len(b) < 2 {
		return truncated("BA Control")
	}
	if variant := b[0] & blockAckTypeMask; variant != blockAckCompressed {
		return unsupported("BlockAck type", int(variant>>1))
	}
	a.TID = b[1] >> 4
	a.Start, a.Bitmap, err = decodeBitmap(b[2:])
	return err
}

func appendBitmap(dst []byte, start Seq, bitmap uint64) []byte {
	return le.AppendUint64(le.AppendUint16(dst, start.control()), bitmap)
}

func decodeBitmap(b []byte) (Seq, uint64, error) {
	if len(b) < bitmapOctets {
		return 0, 0, truncated("BlockAck bitmap")
	}
	// The fragment number selects the bitmap's size; 0 is 64 bits.
	if size := b[0] & 0xf; size != 0 {
		return 0, 0, unsupported("BlockAck bitmap size", int(size))
	}
	return seqAt(b), le.Uint64(b[2:]), nil
}
