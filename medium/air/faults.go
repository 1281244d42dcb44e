package air

import (
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/propagation"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/medium/record"
	"github.com/axlab/axlab/medium/spectrum"
)

// partitionLoss is enough to silence any transmitter.
const partitionLoss frames.DB = 500

// Impairment is a fault of kind loss, corrupt, attenuate, partition or jam,
// with its node names resolved. One that is left out is record.AnyNode.
type Impairment struct {
	ID             int
	Fault          config.Fault
	Node, From, To radio.NodeID
	// Island is indexed by node id, and marks one side of a partition.
	Island []bool
}

func (f *Impairment) covers(from, to radio.NodeID) bool {
	is := func(named, node radio.NodeID) bool { return named == record.AnyNode || named == node }
	return (is(f.Node, from) || is(f.Node, to)) && is(f.From, from) && is(f.To, to)
}

type faults struct {
	onFrames, onPaths, jammers []Impairment
	// jammersChanged is set until the radios have noticed a jammer come or go, or come nearer.
	jammersChanged bool
}

// Impair puts a fault on the air. It judges every frame that ends while it lasts.
func (a *Air) Impair(f Impairment) {
	a.changedAt = a.now
	switch f.Fault.Kind {
	case "loss", "corrupt":
		a.faults.onFrames = append(a.faults.onFrames, f)
	case "attenuate", "partition":
		a.faults.onPaths = append(a.faults.onPaths, f)
		a.Index.PathsChanged(nil)
	case "jam":
		a.faults.jammers = append(a.faults.jammers, f)
		a.faults.jammersChanged = true
	}
}

// Mend ends a fault.
func (a *Air) Mend(id int) {
	isFault := func(f Impairment) bool { return f.ID == id }
	a.faults.jammersChanged = a.faults.jammersChanged || slices.ContainsFunc(a.faults.jammers, isFault)
	changesPaths := slices.ContainsFunc(a.faults.onPaths, isFault)
	for _, list := range []*[]Impairment{&a.faults.onFrames, &a.faults.onPaths, &a.faults.jammers} {
		*list = slices.DeleteFunc(*list, isFault)
	}
	a.changedAt = a.now
	if changesPaths {
		a.Index.PathsChanged(nil)
	}
}

// senseJammers lets every radio notice a jammer that has come or gone.
func (a *Air) senseJammers() {
	a.faults.jammersChanged = false
	for i := range a.Radios {
		if r := &a.Radios[i]; r.Senses {
			a.assess(r, a.now)
		}
	}
}

func (f *faults) extraLoss(from, to radio.NodeID) (loss frames.DB) {
	for i := range f.onPaths {
		switch fault := &f.onPaths[i]; {
		case fault.Island != nil && fault.Island[from] != fault.Island[to]:
			return partitionLoss
		case fault.Island == nil && fault.covers(from, to):
			loss += fault.Fault.DB
		}
	}
	return loss
}

// jamming returns the jammers' power at a radio, within a band. Each spreads its
// power evenly over its RUs.
func (a *Air) jamming(r *Radio, b spectrum.Band) (power frames.Milliwatts) {
	for i := range a.faults.jammers {
		jam := &a.faults.jammers[i].Fault
		jammed, reaches := a.jammedChannel(jam.Channel, r)
		if !reaches {
			continue
		}
		hit, all := jammed.UnitsIn(b), jammed.Units()
		if len(jam.RUs) > 0 {
			hit, all = 0, len(jam.RUs)
			for _, unit := range jam.RUs {
				hit += jammed.Unit(unit).UnitsIn(b)
			}
		}
		power += a.jammerLevel(&a.faults.jammers[i], r).Milliwatts() * frames.Milliwatts(hit) / frames.Milliwatts(all)
	}
	return power
}

// jammerLevel returns that at which a radio receives a jammer, over all its RUs.
func (a *Air) jammerLevel(f *Impairment, r *Radio) frames.DBm {
	if f.Fault.Position == nil {
		return f.Fault.Power
	}
	// An id that no node has gives it shadowing of its own.
	jammer := propagation.Place{ID: radio.NodeID(-f.ID), Position: *f.Fault.Position}
	return f.Fault.Power.Plus(-a.Propagation.Loss(jammer, r.place(), r.Primary()))
}

func (f *faults) hasPlacedJammer() bool {
	return slices.ContainsFunc(f.jammers, func(jam Impairment) bool { return jam.Fault.Position != nil })
}

// jammedChannel returns what a jammer on a channel number covers, as a radio finds it.
// The number is of the radio's band, unless only the BSSs of other bands have that primary.
// The jammer is as wide as the widest BSS with that primary, or 20 MHz.
func (a *Air) jammedChannel(number int, r *Radio) (_ spectrum.Band, reaches bool) {
	if number == 0 {
		return r.whole, true
	}
	channel := r.Primary().Band().Channel(number)
	width, here, elsewhere := frames.Bandwidth(20), false, false
	for _, bss := range a.cfg.BSSs {
		if bss.Channel == channel {
			width, here = max(width, bss.Width), true
		} else if bss.Channel.Number() == number {
			elsewhere = true
		}
	}
	jammed, err := spectrum.Whole(channel, width)
	return jammed, err == nil && (here || !elsewhere)
}

// damage applies loss and corrupt faults to a PSDU on its way to r. It returns
// nil for a lost one, and a copy with one bit flipped for a corrupted one. The
// draws are hashes, so that a fault disturbs no other randomness.
func (a *Air) damage(tx *Transmission, ppdu *radio.PPDU, r *Radio) *radio.PPDU {
	for i := range a.faults.onFrames {
		f := &a.faults.onFrames[i]
		if !f.covers(tx.Sender.ID, r.ID) || f.Fault.Frame != "" && f.Fault.Frame != tx.Kind.String() {
			continue
		}
		draw := radio.Hash(a.cfg.Seed, uint64(radio.ForFaults), uint64(f.ID), uint64(tx.Start),
			uint64(tx.Sender.ID), uint64(r.ID), uint64(ppdu.Preamble.RU))
		chance := draw
		if burst := radio.Time(f.Fault.Burst); burst > 0 {
			chance = radio.Hash(a.cfg.Seed, uint64(radio.ForFaults), uint64(f.ID), uint64(tx.Start/burst))
		}
		if radio.Uniform(chance) >= f.Fault.Probability || len(ppdu.PSDU) == 0 {
			continue
		}
		if f.Fault.Kind == "loss" {
			return nil
		}
		ppdu = ppdu.Clone()
		bit := radio.Mix(draw, 0) % uint64(8*len(ppdu.PSDU))
		ppdu.PSDU[bit/8] ^= 1 << (bit % 8)
	}
	return ppdu
}
