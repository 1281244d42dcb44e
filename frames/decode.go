package frames

import (
	"errors"
	"hash/crc32"
	"time"
)

// ErrFCS reports a frame whose check sequence does not match its contents.
var ErrFCS = errors.New("frames: bad FCS")

// Decode decodes one MPDU, which ends with its FCS. Payloads and unknown
// elements alias mpdu.
func Decode(mpdu []byte) (Frame, error) { return decode(mpdu, nil) }

// A Decoder decodes data and control frames without allocating, by reusing its
// own storage. The zero value is ready to use.
type Decoder struct {
	trigger  Trigger
	multiSTA MultiSTABlockAck
	blockAck BlockAck
	data     Data
	ack      Ack
	rts      RTS
	cts      CTS
}

// Decode is like the function Decode, but the frame and its slices are valid
// only until the next call.
func (d *Decoder) Decode(mpdu []byte) (Frame, error) { return decode(mpdu, d) }

// Peek returns the kind and header of the first MPDU in a PSDU. It does not
// check the FCS and does not allocate.
func Peek(psdu []byte, aggregate bool) (kind Kind, h Header, ok bool) {
	if aggregate {
		psdu, _ = nextSubframe(psdu)
	}
	if kind, ok = peekKind(psdu); ok {
		h.read(kind, psdu)
	}
	return kind, h, ok
}

// peekKind returns the kind of an MPDU whose header is whole.
func peekKind(mpdu []byte) (Kind, bool) {
	if len(mpdu) < shortHeaderOctets {
		return 0, false
	}
	if kind, ok := kindOf(mpdu[0]); ok && len(mpdu) >= kind.headerOctets() {
		return kind, true
	}
	return 0, false
}

func (h *Header) read(kind Kind, mpdu []byte) {
	h.Duration = min(time.Duration(le.Uint16(mpdu[2:]))*time.Microsecond, maxDuration)
	h.RA, h.TA, h.Retry = Addr(mpdu[4:]), Addr{}, mpdu[1]&flagRetry != 0
	if kind.headerOctets() == headerOctets {
		h.TA = Addr(mpdu[shortHeaderOctets:])
	}
}

// decodable is a frame that can read what follows its Header, up to the FCS.
type decodable interface {
	Frame
	decode(control frameControl, body []byte) error
}

type frameControl struct{ frameType, flags uint8 }

func decode(mpdu []byte, d *Decoder) (Frame, error) {
	if len(mpdu) < shortHeaderOctets+fcsOctets {
		return nil, truncated("frame")
	}
	end := len(mpdu) - fcsOctets
	if crc32.ChecksumIEEE(mpdu[:end]) != le.Uint32(mpdu[end:]) {
		return nil, ErrFCS
	}
	control := frameControl{mpdu[0], mpdu[1]}
	kind, ok := peekKind(mpdu[:end])
	if !ok {
		if _, known := kindOf(control.frameType); known {
			return nil, truncated("MAC header")
		}
		return nil, unsupported("frame type", int(control.frameType))
	}
	if control.flags&(flagMoreFragments|flagProtected|flagHTControl) != 0 {
		return nil, unsupported("frame flags", int(control.flags))
	}
	body := mpdu[kind.headerOctets():end:end]
	f := d.frameFor(kind, body)
	f.Head().read(kind, mpdu)
	if err := f.decode(control, body); err != nil {
		return nil, err
	}
	return f, nil
}

// frameFor returns the frame to decode into: d's own where it has one.
func (d *Decoder) frameFor(kind Kind, body []byte) decodable {
	multiSTA := kind == KindBlockAck && isMultiSTA(body)
	if d != nil {
		switch kind {
		case KindTrigger:
			return &d.trigger
		case KindBlockAck:
			if multiSTA {
				return &d.multiSTA
			}
			return &d.blockAck
		case KindData, KindNull:
			return &d.data
		case KindAck:
			return &d.ack
		case KindRTS:
			return &d.rts
		case KindCTS:
			return &d.cts
		}
	}
	if multiSTA {
		return new(MultiSTABlockAck)
	}
	return constructors[kind]()
}

var constructors = [...]func() decodable{
	KindTrigger:       func() decodable { return new(Trigger) },
	KindBlockAck:      func() decodable { return new(BlockAck) },
	KindBeacon:        func() decodable { return new(Beacon) },
	KindProbeRequest:  func() decodable { return new(ProbeRequest) },
	KindProbeResponse: func() decodable { return new(ProbeResponse) },
	KindAuth:          func() decodable { return new(Auth) },
	KindAssocRequest:  func() decodable { return new(AssocRequest) },
	KindAssocResponse: func() decodable { return new(AssocResponse) },
	KindDeauth:        func() decodable { return new(Deauth) },
	KindData:          func() decodable { return new(Data) },
	KindNull:          func() decodable { return new(Data) },
	KindAck:           func() decodable { return new(Ack) },
	KindRTS:           func() decodable { return new(RTS) },
	KindCTS:           func() decodable { return new(CTS) },
}

func kindOf(frameType uint8) (Kind, bool) {
	switch frameType {
	case typeTrigger:
		return KindTrigger, true
	case typeBlockAck:
		return KindBlockAck, true
	case typeBeacon:
		return KindBeacon, true
	case typeProbeRequest:
		return KindProbeRequest, true
	case typeProbeResponse:
		return KindProbeResponse, true
	case typeAuth:
		return KindAuth, true
	case typeAssocRequest:
		return KindAssocRequest, true
	case typeAssocResponse:
		return KindAssocResponse, true
	case typeDeauth:
		return KindDeauth, true
	case typeData, typeData | subtypeQoS:
		return KindData, true
	case typeData | subtypeNull, typeData | subtypeNull | subtypeQoS:
		return KindNull, true
	case typeAck:
		return KindAck, true
	case typeRTS:
		return KindRTS, true
	case typeCTS:
		return KindCTS, true
	}
	return 0, false
}

func (k Kind) headerOctets() int {
	if k == KindAck || k == KindCTS {
		return shortHeaderOctets
	}
	return headerOctets
}
