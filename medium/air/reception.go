package air

import (
	"math"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/spectrum"
)

// reception is the settling of one PPDU, or of one user's part of it.
type reception struct {
	tx     *Transmission
	ppdu   *radio.PPDU
	others *Overlap
	// at is when the receivers get it.
	at radio.Time
	// receiver is nil for a group.
	receiver *Radio
	// The PSDU lies in band, with that share of the PPDU's power, fading included.
	band  spectrum.Band
	share float64
	// By a path below hopelessGain nothing of the PSDU survives, and from sureGain all does.
	hopelessGain, sureGain float64

	// decoded counts the radios that it was meant for and reached. rssi and partial are as in Record.
	decoded   int
	rssi      frames.DBm
	partial   *radio.PPDU
	isLaidOut bool
}

// receptionOf begins to settle a PPDU. The result is valid until the next call.
func (a *Air) receptionOf(tx *Transmission, others *Overlap, at radio.Time) *reception {
	a.reception = reception{
		tx: tx, ppdu: &tx.PPDU, others: others, at: at, receiver: tx.Receiver, band: tx.Band, share: 1,
		sureGain: math.Inf(1), rssi: tx.Power,
	}
	return &a.reception
}

// end takes a PPDU off the air, and settles it unless a window will.
func (a *Air) end(tx *Transmission) {
	rx := a.receptionOf(tx, a.overlapOf(tx, tx.Start, tx.End, nil), tx.End)
	if !tx.interrupted {
		tx.Sender.Stopwatch.Sent(tx.Start, tx.End)
	}
	if tx.IsSingleUser() {
		hopeless, sure := a.receiver.sinrRange(&tx.PPDU.Preamble)
		rx.hopelessGain, rx.sureGain = a.gainRange(rx.others, hopeless, sure)
	}
	for i := range tx.hearers {
		switch h := &tx.hearers[i]; {
		case h.resets != h.Radio.resets:
		case !h.read:
			a.addEnergy(tx, h.Link, a.coverageOf(tx, h.Radio), -1, tx.End)
		case tx.IsSingleUser():
			a.receiveHeard(rx, h)
		}
	}
	tx.hearers = tx.hearers[:0]
	switch format := tx.PPDU.Preamble.Format; {
	case tx.AwaitedBy != nil:
		return
	case tx.cancelled:
	case format == frames.HEMU:
		a.receiveMultiUser(tx, rx.others)
	case format == frames.HETB:
		a.report(rx, 0)
	default:
		a.receiveUnheard(rx)
		a.report(rx, 0)
	}
	tx.settled = true
	a.prune(tx.Channel)
}

// receiveHeard gives a radio that has read a PPDU's preamble its frames, or word that they were lost.
func (a *Air) receiveHeard(rx *reception, h *hearer) {
	tx, r := rx.tx, h.Radio
	r.lastHeard = tx.serial()
	if a.changedAt >= tx.noticed.at {
		h.Link = a.Index.Link(tx.Sender, r)
	}
	received := (h.Gain >= rx.hopelessGain || r == tx.Receiver) && a.receive(rx, h.Link, tx.isMeantFor(r))
	if !received {
		a.tellGarbled(tx, h)
	}
}

func (a *Air) tellGarbled(tx *Transmission, h *hearer) {
	a.events.TellOf(h.Radio, tx.End, radio.Garbled, tx, &tx.PPDU, tx.Power.Plus(-h.Loss))
}

// IsSingleUser reports whether radios that overhear the PPDU get its frames.
func (tx *Transmission) IsSingleUser() bool {
	format := tx.PPDU.Preamble.Format
	return format != frames.HEMU && format != frames.HETB
}

// isForResponders reports whether a PPDU is a Multi-STA BlockAck, which is only for those that answered a trigger.
func (tx *Transmission) isForResponders() bool { return tx.Group && tx.Kind == frames.KindBlockAck }

func (tx *Transmission) isMeantFor(r *Radio) bool {
	if tx.isForResponders() {
		return slices.Contains(tx.responders, r)
	}
	return tx.Group || r == tx.Receiver
}

// listensTo reports whether a radio has been on a PPDU's channel since its start.
func (a *Air) listensTo(r *Radio, tx *Transmission) bool {
	return r.channel == tx.Channel && r.listensSince <= tx.Start && a.coverageOf(tx, r).readable
}

// receiveUnheard settles a single-user PPDU at the radios that it is meant for, and that were not told of its preamble.
func (a *Air) receiveUnheard(rx *reception) {
	tx := rx.tx
	isLeft := func(r *Radio) bool { return r.lastHeard != tx.serial() && r != tx.Sender && a.listensTo(r, tx) }
	switch {
	case tx.isForResponders():
		for _, r := range tx.responders {
			if isLeft(r) {
				r.lastHeard = tx.serial()
				a.receive(rx, a.Index.Link(tx.Sender, r), true)
			}
		}
	case tx.Group:
		for _, link := range a.Index.Reach(tx) {
			if isLeft(link.Radio) {
				a.receive(rx, link, true)
			}
		}
	case tx.Receiver != nil && isLeft(tx.Receiver):
		a.receive(rx, a.Index.Link(tx.Sender, tx.Receiver), true)
	}
}

// receiveMultiUser settles each user's part of an HE MU PPDU as a PPDU of its own.
func (a *Air) receiveMultiUser(tx *Transmission, others *Overlap) {
	pre, rest := &tx.PPDU.Preamble, tx.PPDU.PSDU
	for i, user := range pre.Users {
		part := tx.copies.Of(pre, rest[:user.Length])
		part.Preamble.Users, part.Preamble.Length = pre.Users[i:i+1:i+1], user.Length
		part.Preamble.RU, part.Preamble.MCS, rest = user.RU, user.MCS, rest[user.Length:]
		part.Preamble.ExtraStreams -= user.FewerStreams

		_, header, _ := frames.Peek(part.PSDU, pre.Aggregate)
		rx := a.receptionOf(tx, others, tx.End)
		rx.ppdu, rx.receiver = part, a.radioAt(header.RA)
		if rx.receiver != nil && a.listensTo(rx.receiver, tx) {
			rx.band = a.bandOfUser(tx, user.RU)
			rx.share = float64(rx.band.Units()) / float64(tx.Band.Units())
			rx.share *= a.fadeOn(tx.Sender, rx.receiver.ID, user.RU) / a.pathFade(tx.Sender, rx.receiver)
			a.receive(rx, a.Index.Link(tx.Sender, rx.receiver), true)
		}
		a.report(rx, i)
	}
}

// bandOfUser returns an RU of an HE MU PPDU. On the flat profile that is only an ordinal.
func (a *Air) bandOfUser(tx *Transmission, ru frames.RU) spectrum.Band {
	if a.phy.Profile != frames.Flat {
		if own, err := tx.Band.RU(ru); err == nil {
			return own
		}
	}
	return tx.Band
}

// receive gives a radio what arrives of the PSDU, and reports whether that was anything.
func (a *Air) receive(rx *reception, link Link, meant bool) (received bool) {
	tx, r, rssi := rx.tx, link.Radio, rx.tx.Power.Plus(-link.Loss)
	if meant && !tx.Group {
		rx.rssi = rssi
	}
	isFree := (!a.cfg.Channel.PreambleLock || r.isLockedOn(tx)) && !r.sends(rx.others, tx.Start, tx.End)
	if tx.interrupted || tx.levelAfter(link.Path) < a.cfg.Channel.Sensitivity || !isFree || !r.canDecode(rx) {
		return false
	}
	arrived := rx.ppdu
	if link.Gain < rx.sureGain {
		arrived = a.receiver.decode(rx, link, meant)
	}
	if arrived != rx.ppdu && r == rx.receiver {
		rx.partial = arrived
	}
	ppdu := arrived
	if len(a.faults.onFrames) > 0 && arrived != nil {
		ppdu = a.damage(tx, arrived, r)
	}
	switch {
	case ppdu == nil:
		return false
	case meant && (ppdu == arrived || len(ppdu.Frames()) > 0):
		rx.decoded++
		r.Stopwatch.Received(tx.Start, tx.End)
	case !meant && ppdu == rx.ppdu && ppdu.Preamble.Aggregate:
		ppdu = tx.copies.Excerpt(ppdu, 0)
	}
	a.events.TellOf(r, rx.at, radio.Received, tx, ppdu, rssi)
	return true
}

// canDecode reports whether a PSDU is within a radio's means. Each 20 MHz carries the whole of a non-HT frame.
func (r *Radio) canDecode(rx *reception) bool {
	pre, own := &rx.ppdu.Preamble, &r.tuning
	hasStreams := own.Streams == 0 || pre.ExtraStreams < own.Streams
	return pre.Format == frames.NonHT || !own.Legacy && hasStreams && r.whole.Channel().Contains(rx.tx.Band.Channel())
}
