package air

import (
	"errors"
	"fmt"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/psdu"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/spectrum"
)

// Transmission is a PPDU from the moment it is announced until nothing that it overlaps
// is left to settle. Once it is forgotten, it may be given to Transmit again.
type Transmission struct {
	onAir
	PPDU radio.PPDU
	// Bytes and Holders are for whoever owns the transmission. The air reads neither.
	Bytes   []byte
	Holders int

	// lockedBy has a bit for each radio that has locked on to it.
	lockedBy  []uint64
	hearers   []hearer
	coverages []coverage
	// responders are those of its sender, if it is for them.
	responders []*Radio
	// copies are what radios get in place of PPDU: their part of it, or as much as arrived.
	copies psdu.Copies
}

// onAir is the part of a transmission that begins afresh with each use.
type onAir struct {
	Start, End radio.Time
	Sender     *Radio
	Channel    *Channel
	Band       spectrum.Band
	Milliwatts frames.Milliwatts
	Power      frames.DBm
	// Spread is how far below Power it is in each 20 MHz.
	Spread frames.DB
	// primary is the sender's primary channel.
	primary frames.Channel

	// What a radio's address filter reads from the first MPDU. Reserved is the end of its Duration field.
	Kind     frames.Kind
	Group    bool
	Receiver *Radio
	Reserved radio.Time

	// If its sender is turned off, a PPDU is interrupted, and nobody decodes it. If it
	// had not begun by then it is also cancelled, and never takes the air.
	interrupted, cancelled bool
	// settled says that its receivers have got it or lost it.
	settled bool
	// A trigger-based PPDU is awaited by the AP whose window it answers, which has that serial.
	// It is caught if that AP was free to lock on to it.
	AwaitedBy *Radio
	window    uint64
	caught    bool
	// windowEnd is that of the window that a trigger opens.
	windowEnd radio.Time

	noticed, ends task
}

func (tx *Transmission) overlaps(from, to radio.Time) bool {
	return tx.Start < to && from < tx.End && !tx.cancelled
}

// BeginsWith reports whether two single-user PPDUs take the same band, and are noticed at the same instant.
func (tx *Transmission) BeginsWith(other *Transmission) bool {
	return tx.Start == other.Start && tx.noticed.at == other.noticed.at && tx.Band == other.Band &&
		tx.IsSingleUser() && other.IsSingleUser() && !tx.cancelled
}

// Transmit announces a PPDU, and keeps it in tx. Its bytes must not change until that is forgotten.
func (a *Air) Transmit(r *Radio, t *radio.Transmission, tx *Transmission) error {
	switch {
	case r.channel == nil:
		return errors.New("it transmitted before it had tuned")
	case r.tuning.Doze:
		return errors.New("it transmitted while it dozed")
	case t.At < a.now || t.At >= radio.Never:
		return fmt.Errorf("at %v it transmitted for %v", a.now, t.At)
	case !(t.Power >= -100 && t.Power <= 100):
		return fmt.Errorf("it transmitted at %v dBm", t.Power)
	}
	tx.onAir = onAir{Start: t.At, Sender: r, Channel: r.channel, primary: r.Primary(), Power: t.Power}
	tx.Milliwatts, tx.coverages = t.Power.Milliwatts(), tx.coverages[:0]
	tx.copies.Reset()
	tx.lockedBy = append(tx.lockedBy[:0], make([]uint64, len(a.Radios)/64+1)...)
	if err := a.parse(tx, t.Bytes); err != nil {
		return err
	}
	r.channel.Recent, r.sent = append(r.channel.Recent, tx), append(r.sent, tx)
	r.sendsAt, r.sendsUntil, a.longest = tx.Start, max(r.sendsUntil, tx.End), max(a.longest, tx.End-tx.Start)
	// A radio gives up the PPDU that it is locked on when its own begins.
	r.lock.until = min(r.lock.until, tx.Start)
	a.Index.Added(tx)

	if t.Window != nil {
		if err := a.openWindow(tx, t.Window); err != nil {
			return err
		}
	}
	if tx.isForResponders() {
		tx.responders = append(tx.responders[:0], r.responders...)
	}
	joinWindow(tx)
	detected := tx.Start.Add(radio.DetectTime(a.phy.Slot, tx.PPDU.Preamble.Duration))
	tx.noticed, tx.ends = task{at: detected, kind: ppduIsNoticed, tx: tx}, task{at: tx.End, kind: ppduEnds, tx: tx}
	a.schedule(&tx.noticed)
	a.schedule(&tx.ends)
	return nil
}

// parse decodes the preamble, and as much of the PSDU as a radio's filter would.
func (a *Air) parse(tx *Transmission, encoded []byte) error {
	pre := &tx.PPDU.Preamble
	octets, err := pre.Decode(encoded)
	if err != nil {
		return fmt.Errorf("it transmitted a bad preamble: %w", err)
	}
	tx.PPDU.Reuse(octets)
	if pre.Length != len(octets) || pre.Duration < 2 {
		return fmt.Errorf("its preamble announces %d octets in %v, before %d octets",
			pre.Length, pre.Duration, len(octets))
	}
	tx.End, tx.Spread = tx.Start.Add(pre.Duration), pre.Spread()
	tx.Band, err = tx.Sender.bandOf(pre)
	if err != nil {
		return err
	}
	kind, header, found := frames.Peek(octets, pre.Aggregate)
	if !found {
		return errors.New("it transmitted a PSDU without a MAC header")
	}
	tx.Kind, tx.Group, tx.Receiver = kind, header.RA.IsGroup(), a.radioAt(header.RA)
	tx.Reserved = tx.End.Add(header.Duration)
	return nil
}

// bandOf returns what a PPDU occupies. It may be narrower than
// its sender's channel, and then lies around the primary.
func (r *Radio) bandOf(pre *frames.Preamble) (b spectrum.Band, err error) {
	b = r.whole
	if pre.Bandwidth < b.Channel().Width {
		b, err = spectrum.Whole(r.Primary(), pre.Bandwidth)
	}
	if err != nil || pre.Format != frames.HETB {
		return b, err
	}
	return b.RU(pre.RU)
}

// prune forgets the transmissions that can no longer interfere with anything. It goes
// through a long list only once that has grown by an eighth.
func (a *Air) prune(ch *Channel) {
	if len(ch.Recent) < ch.pruned+ch.pruned/8 {
		return
	}
	horizon, kept := ch.horizon(a.events.RecallsFrom(ch)), ch.Recent[:0]
	for _, tx := range ch.Recent {
		if tx.End > horizon || !tx.settled {
			kept = append(kept, tx)
			continue
		}
		tx.Sender.sent = slices.DeleteFunc(tx.Sender.sent, func(other *Transmission) bool { return other == tx })
		a.events.Forgotten(tx)
	}
	ch.Recent, ch.pruned = kept, len(kept)
	a.Index.Pruned(ch)
}

// horizon returns the earliest start of a transmission that is not settled by a time, or whose window
// is still open then, or else that time.
func (ch *Channel) horizon(at radio.Time) radio.Time {
	earliest := at
	for _, tx := range ch.Recent {
		if tx.End > at || !tx.settled || tx.windowEnd >= at {
			earliest = min(earliest, tx.Start)
		}
	}
	return earliest
}

// Horizon returns a time before which every transmission has been recorded.
func (a *Air) Horizon() radio.Time {
	horizon := a.now
	for _, ch := range a.Channels {
		horizon = min(horizon, ch.horizon(a.now))
	}
	return horizon
}
