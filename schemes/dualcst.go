package schemes

import (
	"math"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/policy"
)

const powerPaper = `Na and So, "A method to improve spatial reuse using dual carrier-sense threshold and ` +
	`dynamic transmission power in wireless LANs"`

var (
	dualCSTScheme = Scheme{
		Name: "dual-cst", Source: "So and Lee (2019), as described by " + powerPaper,
		Keys: []Key{cstMargin}, Reuse: newDualCST, PathLoss: true,
	}
	dualCSTPowerScheme = Scheme{
		Name: "dual-cst-power", Source: powerPaper,
		Keys: []Key{cstMargin, powerStep, minPower}, Reuse: newDualCST, PathLoss: true,
		Check: func(node policy.Node) *Refusal {
			return notAbove("reuse.min_power", node.Keys["min_power"], "aps.power", float64(node.Power))
		},
	}

	cstMargin = Key{
		Section: "reuse", Name: "margin", Unit: "dB", Default: 3, Max: 30,
		Doc: "Added to the SINR that a frame needs when its threshold is worked out, in dB.",
	}
	powerStep = Key{
		Section: "reuse", Name: "power_step", Unit: "dB", Default: 6, Min: 1, Max: 30,
		Doc: "Step by which the power is lowered, in dB.",
	}
	minPower = Key{
		Section: "reuse", Name: "min_power", Unit: "dBm", Default: 2, Min: -20, Max: 40,
		Doc: "Lowest power, in dBm.",
	}
)

// dualCST is carrier sense with two thresholds. A node
// may overlap a PPDU, at its full power less m, if
//
//	RSSI < min(reqCST - m, advCST + m)
//
// where advCST, from that PPDU's preamble, protects the PPDU, and reqCST
// protects the node's own frame. dual-cst only tries m = 0; dual-cst-power goes
// down in steps. One m must do for every PPDU on the air.
type dualCST struct {
	node         policy.Node
	margin, step frames.DB
	// steps is how many times the power may be lowered, and lowest how many of
	// those the pending frame can bear.
	steps, lowest int
	target        policy.Target
	reqCST        frames.DBm
	air           []neighbour
	// busyUntil has, for each step up to lowest, the last end of a PPDU that rules it out.
	busyUntil []radio.Time
}

type neighbour struct {
	end  radio.Time
	rssi frames.DBm
	// least is the first step at which the PPDU takes no harm.
	least int
}

func newDualCST(map[string]float64) policy.Reuse { return &dualCST{} }

func (d *dualCST) Configure(node policy.Node) {
	d.node, d.margin, d.step = node, frames.DB(node.Keys["margin"]), frames.DB(node.Keys["power_step"])
	if d.step > 0 {
		d.steps = max(0, int(node.Power.Over(frames.DBm(node.Keys["min_power"]))/d.step))
	}
	d.survey()
}

// cst returns the threshold that protects a frame sent m below full power. The
// nearest harmless interferer at full power is as far from the receiver as the
// needed SINR and the margin ask, and at worst on its far side. The
// threshold is the level at which that interferer hears the frame, per 20 MHz.
func (d *dualCST) cst(t policy.Target, m frames.DB) frames.DBm {
	reference, exponent := d.node.ReferenceLoss, d.node.Exponent
	distance := func(loss frames.DB) float64 { return math.Pow(10, float64(loss-reference)/(10*exponent)) }
	apart := distance(t.Loss) + distance(t.Loss+t.SINR+d.margin+m)
	per20MHz := d.node.Power.Plus(-d.node.PHY.Bandwidth.Spread())
	return per20MHz.Plus(-m - reference - frames.DB(10*exponent*math.Log10(apart)))
}

// Aim leaves a frame for a group at full power and the fixed threshold.
func (d *dualCST) Aim(_ radio.Time, t policy.Target) {
	d.target, d.reqCST, d.lowest = t, d.node.Threshold, 0
	if t.Known {
		d.reqCST = d.cst(t, 0)
	}
	if t.Known && !t.FullPower && d.steps > 0 {
		d.lowest = min(d.steps, max(0, int(t.Spare/d.step)))
	}
	d.survey()
}

// neighbourOf protects a PPDU without an advCST by the fixed threshold.
func (d *dualCST) neighbourOf(end radio.Time, s *policy.Signal) neighbour {
	advCST := d.node.Threshold
	if s.Preamble.HasAdvCST {
		advCST = s.Preamble.AdvCST
	}
	if s.Level < advCST {
		return neighbour{end, s.Level, 0}
	}
	// The receiver of a PPDU of the node's colour may be this node or that of the
	// pending frame, which a lower power does not help.
	for step := 1; step <= d.steps && !s.OwnColor; step++ {
		if s.Level < advCST.Plus(frames.DB(step)*d.step) {
			return neighbour{end, s.Level, step}
		}
	}
	return neighbour{end, math.MaxFloat64, math.MaxInt}
}

// allows reports whether a PPDU may be overlapped at a step.
func (d *dualCST) allows(n neighbour, step int) bool {
	return step >= n.least && n.rssi < d.reqCST.Plus(-frames.DB(step)*d.step)
}

// survey judges every PPDU again, for another frame or other keys.
func (d *dualCST) survey() {
	d.busyUntil = append(d.busyUntil[:0], make([]radio.Time, d.lowest+1)...)
	for _, n := range d.air {
		d.judge(n)
	}
}

func (d *dualCST) judge(n neighbour) {
	for step, until := range d.busyUntil {
		if n.end > until && !d.allows(n, step) {
			d.busyUntil[step] = n.end
		}
	}
}

func (d *dualCST) Hear(now, end radio.Time, s *policy.Signal) {
	if len(d.air) == cap(d.air) {
		d.air = slices.DeleteFunc(d.air, func(n neighbour) bool { return n.end <= now })
		d.air = slices.Grow(d.air, len(d.air))
	}
	n := d.neighbourOf(end, s)
	d.air = append(d.air, n)
	d.judge(n)
}

func (d *dualCST) ClearAt(now radio.Time) radio.Time { return max(now, slices.Min(d.busyUntil)) }

func (d *dualCST) Ignores(s *policy.Signal) bool {
	n := d.neighbourOf(0, s)
	return n.least <= d.lowest && d.allows(n, n.least)
}

// Grant takes the first step that suits every PPDU on the air.
func (d *dualCST) Grant(now radio.Time) policy.Level {
	step := max(0, slices.IndexFunc(d.busyUntil, func(until radio.Time) bool { return until <= now }))
	return d.levelFor(d.target, frames.DB(step)*d.step)
}

// Reply answers at the power of the PPDU, which its neighbours have allowed for.
func (d *dualCST) Reply(pre *frames.Preamble, back policy.Target) policy.Level {
	m := min(max(0, d.node.Power.Over(pre.TxPower)), frames.DB(d.steps)*d.step)
	return d.levelFor(back, m)
}

func (d *dualCST) levelFor(t policy.Target, m frames.DB) policy.Level {
	if !t.Known {
		return policy.Level{Power: d.node.Power}
	}
	return policy.Level{Power: d.node.Power.Plus(-m), AdvCST: d.cst(t, m), HasAdvCST: true}
}

func (d *dualCST) Bounds() policy.Bounds {
	return policy.Bounds{Faintest: d.node.Sensitivity, SurelyDefers: d.reqCST, PerFrame: true, OwnFramesOnly: true}
}
