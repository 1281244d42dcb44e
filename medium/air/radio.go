package air

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/record"
	"github.com/axlab/axlab/medium/spectrum"
)

// Radio is one node's transceiver. The fields that every PPDU needs come first, to be read together.
type Radio struct {
	ID radio.NodeID
	// resets counts the times that it has forgotten the PPDUs that it was hearing.
	resets uint32
	// Senses says that it does carrier sense. busy and busySecondaries are what its node was last told.
	Senses, busy    bool
	busySecondaries segmentSet
	// whole is all of its channel, of so many segments. It finds preambles in primary.
	segments       uint8
	primarySegment segmentSet
	whole, primary spectrum.Band
	lock           lock
	// It takes the PPDUs that begin from listensSince. toldFrom keeps Unmute from repeating events.
	listensSince, toldFrom radio.Time
	// sendsAt is the start of its last PPDU, and sendsUntil the end of all.
	sendsAt, sendsUntil radio.Time
	// lastHeard is the serial of the last PPDU that has ended after it read the preamble.
	lastHeard uint64
	// channel is nil until it has tuned, and while it is off.
	channel *Channel
	tuning  radio.Tuning
	energy  [spectrum.MaxSegments]energy

	Position  config.Point
	Stopwatch record.Stopwatch
	tunedAt   radio.Time
	// sent has its PPDUs that are in any channel's Recent.
	sent []*Transmission
	// window is open while it collects answers to its trigger, and responders have answered the last one.
	window     *window
	responders []*Radio
	fading     fadingBlock
	// sensings counts its requests to sense RUs.
	sensings int
}

// Channel holds the radios that may hear or disturb each other: those in one block of spectrum.
type Channel struct {
	// Number is its place in Air.Channels.
	Number int
	Radios []*Radio
	// Recent holds every transmission whose fate is open, and those that overlap one.
	Recent []*Transmission
	// Sensing counts the radios that do carrier sense.
	Sensing int

	lowest frames.MHz
	// pruned is the length of Recent when it last held no others.
	pruned int
}

// Primary returns the channel that the radio was last tuned to.
func (r *Radio) Primary() frames.Channel { return r.tuning.Channel }

// Channel returns nil unless the radio is on and tuned.
func (r *Radio) Channel() *Channel { return r.channel }

// Busy reports whether the radio's last event of energy was EnergyBusy.
func (r *Radio) Busy() bool { return r.busy }

// Tune sets what a radio hears. Unless only levels change, it forgets the PPDUs that it was hearing.
func (a *Air) Tune(r *Radio, tuning radio.Tuning) error {
	r.tunedAt = a.now
	adjusted := r.tuning
	adjusted.Threshold, adjusted.Lock.Level = tuning.Threshold, tuning.Lock.Level
	if r.channel != nil && tuning == adjusted && tuning != r.tuning {
		r.tuning = tuning
		return nil
	}
	width := cmp.Or(tuning.Width, a.phy.Bandwidth)
	if width.Units() == 0 || width > a.widest {
		return fmt.Errorf("it tuned to %d MHz, and no BSS is wider than %d", width, a.widest)
	}
	whole, err := spectrum.Whole(tuning.Channel, width)
	if err != nil {
		return err
	}
	moves, wasOff, wasDozing := r.tuning.Channel != tuning.Channel, r.channel == nil, r.tuning.Doze
	r.stopHearing()
	own, _ := frames.SpectrumOf(tuning.Channel, 20)
	primary := int(own.Low-whole.Channel().Low) / 20
	r.tuning, r.whole, r.segments = tuning, whole, uint8(width/20)
	r.primary, r.primarySegment = whole.Segment(primary), 1<<primary
	if moves || wasOff {
		a.leave(r)
		a.join(r)
	}
	if moves {
		a.Index.PathsChanged(r)
	}
	if moves || wasOff || wasDozing || tuning.Doze {
		a.listenFrom(r, a.now)
	}
	a.startHearing(r)
	if wasDozing && r.Senses {
		a.scheduleFor(r, a.now+1, radioWakes, func() { a.wake(r) })
	}
	return nil
}

// TurnOff takes a radio off the air. What it was sending is lost.
func (a *Air) TurnOff(r *Radio) {
	for _, tx := range r.sent {
		if tx.Channel == r.channel && !tx.settled {
			tx.interrupted, tx.cancelled = true, tx.Start > a.now
		}
	}
	r.stopHearing()
	a.leave(r)
	r.Stopwatch.Enter(a.now, record.Off)
}

// TurnOn brings a radio back as it was tuned, from the next instant on.
func (a *Air) TurnOn(r *Radio) {
	r.tunedAt = a.now
	a.join(r)
	a.listenFrom(r, a.now+1)
	a.startHearing(r)
}

func (a *Air) join(r *Radio) {
	r.channel = a.channelOf(r.Primary())
	r.channel.Radios = append(r.channel.Radios, r)
	a.Index.RadiosChanged(r.channel)
}

func (a *Air) leave(r *Radio) {
	if ch := r.channel; ch != nil {
		ch.Radios, r.channel = slices.DeleteFunc(ch.Radios, func(other *Radio) bool { return other == r }), nil
		a.Index.RadiosChanged(ch)
	}
}

func (a *Air) startHearing(r *Radio) {
	if r.tuning.Carrier && !r.tuning.Doze {
		r.startSensing()
		a.faults.jammersChanged = a.faults.jammersChanged || len(a.faults.jammers) > 0
	}
}

func (r *Radio) stopHearing() {
	r.stopSensing()
	r.window, r.busy, r.busySecondaries = nil, false, 0
}

func (r *Radio) startSensing() {
	r.Senses = true
	r.channel.Sensing++
}

func (r *Radio) stopSensing() {
	if r.Senses {
		r.channel.Sensing--
	}
	r.Senses = false
	r.resets++
	clear(r.energy[:r.segments])
}

// channelOf returns the radios that one on a primary channel might hear or disturb.
func (a *Air) channelOf(primary frames.Channel) *Channel {
	// At 5 and 6 GHz a channel lies within one of each greater width. At 2.4 GHz they overlap in a chain.
	block, _ := frames.SpectrumOf(primary, a.widest)
	if primary.Band() == frames.Band2GHz {
		block.Low = 0
	}
	for _, ch := range a.Channels {
		if ch.lowest == block.Low {
			return ch
		}
	}
	a.Channels = append(a.Channels, &Channel{Number: len(a.Channels), lowest: block.Low})
	return a.Channels[len(a.Channels)-1]
}

// radioAt returns the radio that has an address, or nil.
func (a *Air) radioAt(addr frames.Addr) *Radio {
	if id, ok := radio.NodeOf(addr); ok && int(id) < len(a.Radios) {
		return &a.Radios[id]
	}
	return nil
}
