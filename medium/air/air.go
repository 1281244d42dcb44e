// Package air is the physics of the medium. It carries PPDUs between radios, and works out what
// each radio senses and what it decodes. It knows no MAC scheme.
//
// A PPDU is announced (transmission.go). Just after it starts, each radio either reads its
// preamble (preamble.go) or senses it as energy (energy.go). When it ends it is received or lost
// (reception.go), as the receiver (receiver.go, curves.go) judges its signal against the
// interference (interference.go). The answers to a trigger are settled together (window.go).
package air

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/propagation"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/record"
)

// Config describes the air and the radios in it.
type Config struct {
	Seed    uint64
	PHY     config.PHY
	Channel config.Channel
	Site    propagation.Site
	// Positions are indexed by node id.
	Positions []config.Point
	// BSSs has each AP's channel. It may be left out if all have the width of PHY.
	BSSs []BSS
	// Antennas is how many frames an AP can separate on one RU.
	Antennas int
}

// BSS is where an AP is in the spectrum.
type BSS struct {
	// Channel is its primary channel.
	Channel frames.Channel
	Width   frames.Bandwidth
}

// Events takes what happens to the radios.
type Events interface {
	// Tell gives a radio's node an event without a PPDU, and TellOf one with a PPDU that belongs to tx.
	Tell(to *Radio, ev radio.Event)
	TellOf(to *Radio, at radio.Time, kind radio.EventKind, tx *Transmission, ppdu *radio.PPDU, rssi frames.DBm)
	// RecallsFrom returns the earliest time from which [Air.Unmute] may yet be asked for a channel's events.
	RecallsFrom(ch *Channel) radio.Time
	// Forgotten says that the air has done with a transmission.
	Forgotten(tx *Transmission)
}

// Air is the radios, and all that is on the air between them.
type Air struct {
	Propagation propagation.Model
	// Index may be replaced before the first radio is tuned.
	Index Index
	// Radios are indexed by node id.
	Radios   []Radio
	Channels []*Channel

	cfg      Config
	phy      frames.PHY
	levels   levels
	fader    propagation.Fader
	receiver receiver
	events   Events
	observer record.Observer
	faults   faults

	now radio.Time
	// agenda has the next task last.
	agenda []*task
	// serials numbers whatever must be told apart or kept in order.
	serials uint64
	// widest is the greatest width of any radio, and longest the greatest duration of any PPDU so far.
	widest  frames.Bandwidth
	longest radio.Time
	// changedAt is when a radio last moved, the fades changed, or a fault began or ended.
	changedAt radio.Time
	// block is the coherence time whose fades the paths have.
	block uint64

	// Storage that is used again for each PPDU.
	overlap     Overlap
	signal      Signal
	reception   reception
	record      record.Record
	interferers []Interferer
	course      Course
}

// New returns the air just before time 0. No radio is tuned.
func New(cfg Config, events Events, observer record.Observer) *Air {
	a := &Air{
		Propagation: propagation.New(&cfg.Channel, cfg.Site, cfg.Seed), Radios: make([]Radio, len(cfg.Positions)),
		cfg: cfg, phy: cfg.PHY.Timing(), levels: newLevels(&cfg.Channel), events: events, observer: observer,
		fader: propagation.NewFader(&cfg.Channel, cfg.Seed), now: -1, widest: cfg.PHY.Bandwidth,
	}
	a.Index, a.receiver = &noIndex{air: a}, &thresholdReceiver{air: a}
	if cfg.Channel.HasErrorCurves() {
		a.receiver = newCurveReceiver(a)
	}
	for _, bss := range cfg.BSSs {
		a.widest = max(a.widest, bss.Width)
	}
	for i, position := range cfg.Positions {
		a.Radios[i].ID, a.Radios[i].Position = radio.NodeID(i), position
	}
	return a
}

// Now returns the last instant that is done.
func (a *Air) Now() radio.Time { return a.now }

// Next returns the next instant at which anything happens on the air, or radio.Never.
func (a *Air) Next() radio.Time {
	switch {
	case a.faults.jammersChanged:
		return a.now + 1
	case len(a.agenda) == 0:
		return radio.Never
	}
	return a.agenda[len(a.agenda)-1].at
}

// Advance moves on to an instant that is not after Next, and does all that happens then.
func (a *Air) Advance(to radio.Time) {
	a.now = to
	if a.faults.jammersChanged {
		a.senseJammers()
	}
	for a.Next() <= to {
		t := a.agenda[len(a.agenda)-1]
		a.agenda = a.agenda[:len(a.agenda)-1]
		switch t.kind {
		case ppduEnds:
			a.end(t.tx)
		case ppduIsNoticed:
			a.notice(t.tx)
		default:
			t.do()
		}
	}
}

func (a *Air) nextSerial() uint64 {
	a.serials++
	return a.serials
}
