package link

import (
	"math"
	"slices"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// An event's first octet holds its kind and these flags.
const (
	eventKindMask = 0x1f
	eventNewRSSI  = 0x40
	eventDetail   = 0x80
)

const (
	preambleAggregate = 1 << iota
	preambleUplink
	preambleAdvCST
)

func hasPPDU(kind radio.EventKind) bool {
	return kind == radio.PreambleHeard || kind == radio.Received || kind == radio.Garbled
}

// carried is a PPDU in a message: whole, or its preamble alone.
type carried struct {
	ppdu  *radio.PPDU
	whole bool
}

// CallEncoder makes MsgCalls. Its zero value is ready.
type CallEncoder struct {
	message []byte
	// ppdus are those in the message so far. numbers counts them from 1.
	ppdus   []carried
	numbers map[carried]int
	// latest is the number that was last used. Sleepers mostly hear the same
	// frames in the same order, so the next is usually the one after it.
	latest int
}

// Encode returns a message that is valid until the next call.
func (e *CallEncoder) Encode(now radio.Time, calls []*radio.Call) []byte {
	if e.numbers == nil {
		e.numbers = map[carried]int{}
	}
	b := appendCount(appendInt(append(e.message[:0], byte(MsgCalls)), now), len(calls))
	var rssi frames.DBm
	for n, call := range calls {
		b = appendCount(append(appendInt(b, call.Node), bit(call.Sync, 1)), len(call.Events))
		at := now
		for i := range call.Events {
			ev := &call.Events[i]
			newRSSI := hasPPDU(ev.Kind) && math.Float64bits(float64(ev.RSSI)) != math.Float64bits(float64(rssi))
			b = append(b, byte(ev.Kind)|bit(newRSSI, eventNewRSSI)|bit(ev.Detail != nil, eventDetail))
			b, at = appendInt(b, ev.At-at), ev.At
			if newRSSI {
				b, rssi = appendFloat(b, ev.RSSI), ev.RSSI
			}
			if hasPPDU(ev.Kind) {
				b = e.appendPPDU(b, carried{ev.PPDU, ev.Kind == radio.Received}, n == len(calls)-1)
			}
			if ev.Detail != nil {
				b = appendDetail(b, ev.Detail)
			}
		}
	}
	clear(e.numbers)
	clear(e.ppdus)
	e.message, e.ppdus, e.latest = b, e.ppdus[:0], 0
	return b
}

func (e *CallEncoder) appendPPDU(b []byte, c carried, lastCall bool) []byte {
	if e.latest < len(e.ppdus) && e.ppdus[e.latest] == c {
		e.latest++
	} else {
		e.latest = e.numbers[c]
	}
	if b = appendCount(b, e.latest); e.latest > 0 {
		return b
	}
	if !lastCall {
		e.ppdus = append(e.ppdus, c)
		e.numbers[c] = len(e.ppdus)
	}
	b = appendPreamble(b, &c.ppdu.Preamble)
	if c.whole {
		b = appendBytes(b, c.ppdu.PSDU)
	}
	return b
}

// appendPreamble does not use the encoding of the air, which cannot hold a
// preamble that the medium has cut down to one receiver's part.
func appendPreamble(b []byte, p *frames.Preamble) []byte {
	flags := bit(p.Aggregate, preambleAggregate) | bit(p.Uplink, preambleUplink) | bit(p.HasAdvCST, preambleAdvCST)
	b = append(b, flags, byte(p.Format), byte(p.RU), byte(p.MCS), byte(p.Color), p.VTS)
	b = appendInt(appendInt(appendInt(b, p.Bandwidth), p.Length), p.Duration)
	b = appendCount(appendFloat(appendFloat(b, p.AdvCST), p.TxPower), len(p.Users))
	for _, u := range p.Users {
		b = appendInt(append(appendInt(b, u.AID), byte(u.RU), byte(u.MCS)), u.Length)
	}
	return b
}

func readPreamble(r *reader) frames.Preamble {
	flags := r.octet()
	return frames.Preamble{
		Aggregate: flags&preambleAggregate != 0, Uplink: flags&preambleUplink != 0, HasAdvCST: flags&preambleAdvCST != 0,
		Format: frames.Format(r.octet()), RU: frames.RU(r.octet()), MCS: frames.MCS(r.octet()),
		Color: frames.Color(r.octet()), VTS: r.octet(),
		Bandwidth: frames.Bandwidth(r.int()), Length: r.int(), Duration: time.Duration(r.int64()),
		AdvCST: r.float(), TxPower: r.float(),
		Users: readList(r, 4, func() frames.PreambleUser {
			return frames.PreambleUser{AID: frames.AID(r.int()), RU: frames.RU(r.octet()), MCS: frames.MCS(r.octet()), Length: r.int()}
		}),
	}
}

func appendDetail(b []byte, d *radio.Detail) []byte {
	b = appendGains(appendOctets(appendInt(b, d.Restarts), d.RUs), d.Gains)
	c := &d.Command
	b = appendBytes(appendInt(append(b, byte(c.Kind)), c.Station), c.Settings)
	return appendInt(appendInt(b, c.Delay), c.Jitter)
}

func readDetail(r *reader) *radio.Detail {
	return &radio.Detail{
		Restarts: r.int(),
		RUs:      readOctets[frames.Feedback](r),
		Gains:    readGains(r),
		Command: radio.Command{
			Kind: radio.CommandKind(r.octet()), Station: radio.NodeID(r.int()), Settings: r.bytes(),
			Delay: time.Duration(r.int64()), Jitter: time.Duration(r.int64()),
		},
	}
}

// appendGains leaves the zeros out, as under on-off fading most gains are zero.
func appendGains(b []byte, gains []radio.Gain) []byte {
	b = appendCount(b, len(gains))
	for group := range slices.Chunk(gains, 8) {
		present := len(b)
		b = append(b, 0)
		for i, gain := range group {
			if bits := math.Float32bits(float32(gain)); bits != 0 {
				b[present] |= 1 << i
				b = be.AppendUint32(b, bits)
			}
		}
	}
	return b
}

func readGains(r *reader) []radio.Gain {
	count := r.uint()
	if count > 8*uint64(len(r.rest)) {
		r.fail("%d gains are more than the message holds", count)
	}
	if count == 0 || r.err != nil {
		return nil
	}
	gains := make([]radio.Gain, count)
	for group := range slices.Chunk(gains, 8) {
		for i, present := 0, r.octet(); i < len(group) && present>>i != 0; i++ {
			if present>>i&1 != 0 {
				group[i] = radio.Gain(math.Float32frombits(be.Uint32([]byte{r.octet(), r.octet(), r.octet(), r.octet()})))
			}
		}
	}
	return gains
}

// CallDecoder reads MsgCalls one call at a time, so that a process with
// thousands of nodes works in a small part of its cache. Its zero value is ready.
type CallDecoder struct {
	r     reader
	now   radio.Time
	rssi  frames.DBm
	ppdus []*radio.PPDU
}

// Begin starts on a message, and returns its time and its number of calls.
// Next must then be called for each, and End after them.
func (d *CallDecoder) Begin(message []byte) (now radio.Time, calls int) {
	d.r, d.rssi = reader{rest: message[1:]}, 0
	d.now = radio.Time(d.r.int64())
	return d.now, d.r.count(3)
}

// Next sets the call's node, events and sync. It reuses the storage of the
// events; what they point to is new, and shared by the calls of one message.
func (d *CallDecoder) Next(call *radio.Call) error {
	r := &d.r
	call.Node, call.Sync = radio.NodeID(r.int()), r.octet()&1 != 0
	n := r.count(2)
	call.Events = slices.Grow(call.Events[:0], n)[:n]
	at := d.now
	for i := 0; i < n && r.err == nil; i++ {
		first := r.octet()
		at += radio.Time(r.int64())
		ev := &call.Events[i]
		*ev = radio.Event{At: at, Kind: radio.EventKind(first & eventKindMask)}
		if first&eventNewRSSI != 0 {
			d.rssi = r.float()
		}
		if hasPPDU(ev.Kind) {
			ev.RSSI, ev.PPDU = d.rssi, d.ppdu(ev.Kind == radio.Received)
		}
		if first&eventDetail != 0 {
			ev.Detail = readDetail(r)
		} else if needsDetail(ev.Kind) {
			r.fail("an event of kind %d has no detail", ev.Kind)
		}
	}
	return r.err
}

func needsDetail(kind radio.EventKind) bool {
	return kind == radio.Start || kind == radio.UplinkEnded || kind == radio.ChannelState || kind == radio.Commanded
}

// End returns what was wrong with the message, if anything was.
func (d *CallDecoder) End() error {
	clear(d.ppdus)
	d.ppdus = d.ppdus[:0]
	return d.r.end()
}

func (d *CallDecoder) ppdu(whole bool) *radio.PPDU {
	switch number := d.r.uint(); {
	case number > uint64(len(d.ppdus)):
		d.r.fail("PPDU %d is not in the message", number)
		return nil
	case number > 0:
		return d.ppdus[number-1]
	}
	p := &radio.PPDU{Preamble: readPreamble(&d.r)}
	if whole {
		p.PSDU = d.r.bytes()
	}
	d.ppdus = append(d.ppdus, p)
	return p
}
