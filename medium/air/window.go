package air

import (
	"fmt"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/record"
	"github.com/axlab/axlab/medium/spectrum"
)

// window is the time after a trigger in which an AP's radio collects answers.
type window struct {
	record.Uplink
	ap      *Radio
	channel *Channel
	// primary is the AP's primary channel.
	primary frames.Channel
	closes  task
	bands   []spectrum.Band
	answers []*Transmission
	// seen is the radio's report to the AP.
	seen radio.Detail
}

// openWindow makes the sender of a trigger collect the answers to it.
func (a *Air) openWindow(trigger *Transmission, asked *radio.Window) (err error) {
	if asked.End <= trigger.End || asked.End >= radio.Never {
		return fmt.Errorf("its trigger ends at %v, and opens a window until %v", trigger.End, asked.End)
	}
	w, roster := &window{ap: trigger.Sender, channel: trigger.Channel, primary: trigger.primary}, trigger.PPDU.Roster()
	w.Uplink = record.Uplink{
		AP: w.ap.ID, TriggerStart: trigger.Start, Start: trigger.End.Add(a.phy.SIFS), End: asked.End,
		Reserved: max(trigger.Reserved, asked.End), RUs: slices.Clone(asked.RUs),
		RandomRUs: min(roster.Associated.Count+roster.Unassociated.Count, len(asked.RUs)),
	}
	if w.Start >= w.End {
		// Nominal answers follow their trigger without a gap.
		w.Start = trigger.End
	}
	w.ap.window, trigger.windowEnd = w, w.End
	w.closes = task{at: w.End, kind: windowCloses, do: func() { a.closeWindow(w) }}
	a.schedule(&w.closes)
	w.bands, err = trigger.Band.RUs(asked.RUs)
	return err
}

// joinWindow adds a trigger-based PPDU to the window that it answers, if one is open.
func joinWindow(tx *Transmission) {
	if tx.PPDU.Preamble.Format != frames.HETB || tx.Receiver == nil {
		return
	}
	w := tx.Receiver.window
	if w != nil && w.primary == tx.primary && tx.End <= w.End && slices.Contains(w.RUs, tx.PPDU.Preamble.RU) {
		w.answers, tx.AwaitedBy, tx.window = append(w.answers, tx), w.ap, w.closes.serial
	}
}

// closeWindow settles the answers RU by RU, and reports to the AP.
func (a *Air) closeWindow(w *window) {
	ap, others := w.ap, &a.overlap
	*others = Overlap{a.nextSerial(), w.channel, w.Start, w.End, nil, ap, others.Rivals[:0], w.closes.serial}
	foreign, onRU := make([]*Transmission, 0, 64), make([]*Transmission, 0, 16)
	for _, tx := range w.channel.Recent {
		if others.Includes(tx) && tx.Sender != ap {
			foreign = append(foreign, tx)
		}
	}
	ap.responders = ap.responders[:0]
	w.Outcomes, w.seen.RUs = make([]record.Outcome, len(w.RUs)), make([]frames.Feedback, len(w.RUs))
	for i, ru := range w.RUs {
		onRU = onRU[:0]
		for _, tx := range w.answers {
			if tx.PPDU.Preamble.RU == ru && !tx.cancelled {
				onRU = append(onRU, tx)
			}
		}
		w.Outcomes[i], w.seen.RUs[i] = a.settleRU(w, onRU, others), frames.FeedbackSuccess
		if w.Outcomes[i] != record.Success {
			w.seen.RUs[i] = a.senseRU(ap, w.bands[i], onRU, foreign)
		}
	}
	if ap.window == w {
		ap.window = nil
		a.events.Tell(ap, radio.Event{At: a.now, Kind: radio.UplinkEnded, Detail: &w.seen})
		a.observer.Collected(&w.Uplink)
	}
	for _, tx := range w.answers {
		tx.settled = true
	}
	a.prune(w.channel)
}

// settleRU decodes what it can of the PPDUs on one RU. Those that the antennas
// can tell apart only have to beat noise and other BSSs; the rest also
// interfere with each other.
func (a *Air) settleRU(w *window, answers []*Transmission, others *Overlap) record.Outcome {
	if len(answers) == 0 {
		return record.Idle
	}
	preamble := a.phy.PreambleTime(frames.HETB, len(w.RUs))
	preamblesOverlap := func(x, y *Transmission) bool { return x != y && x.Start.Sub(y.Start).Abs() < preamble }
	tooMany := len(answers) > max(1, a.cfg.Antennas)
	clash := tooMany || slices.ContainsFunc(answers, func(x *Transmission) bool {
		return slices.ContainsFunc(answers, func(y *Transmission) bool { return preamblesOverlap(x, y) })
	})
	allInterfere := tooMany || clash && a.cfg.Channel.OverlapLoses == "ru"
	decoded := 0
	for _, tx := range answers {
		others.Rivals = others.Rivals[:0]
		for _, rival := range answers {
			if rival != tx && (allInterfere || preamblesOverlap(tx, rival)) {
				others.Rivals = append(others.Rivals, rival)
			}
		}
		rx := a.receptionOf(tx, others, a.now)
		if w.ap.window == w {
			a.receive(rx, a.Index.Link(tx.Sender, w.ap), true)
		}
		decoded += rx.decoded
		a.report(rx, 0)
		w.ap.responders = append(w.ap.responders, tx.Sender)
	}
	switch {
	case decoded > 0:
		return record.Success
	case clash:
		return record.Collision
	}
	return record.Error
}
