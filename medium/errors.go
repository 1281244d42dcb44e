package medium

import (
	"slices"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

const (
	// errorDraws keeps these draws apart from those of every radio.Purpose.
	errorDraws = 1 << 8
	// The signal fields begin after the legacy training fields. They are BPSK at 6 Mb/s.
	signalFieldsStart                = 16 * time.Microsecond
	signalFieldsRate  frames.BitRate = 6e6
	// serviceOctets come before the PSDU.
	serviceOctets = 2
)

// dataField is where a PSDU's bits lie in its PPDU, and how they fail.
type dataField struct {
	curve *errorTable
	// flawless is the SINR from which neither the preamble nor the data can fail.
	flawless   float64
	start, end radio.Time
	rate       frames.BitRate
	// shortest is how long the shortest MPDU lasts, once that is known.
	shortest time.Duration
	// seed is what the draws of all radios have in common.
	seed uint64
}

// timeOf returns when an octet of the PSDU begins.
func (f *dataField) timeOf(octet int) radio.Time {
	return f.start.Add(time.Duration(8 * float64(serviceOctets+octet) / float64(f.rate) * float64(time.Second)))
}

// locate works out the rest of a reception's data field, beside its curve. The flat
// profile has no real symbols, so there they are taken to fill the PPDU.
func (m *Medium) locate(r *reception) {
	f, tx, phy, pre := &r.field, r.tx, m.phy, &r.ppdu.Preamble
	if phy.Profile == frames.Flat {
		f.start, f.rate = tx.start, frames.BitRate(8*float64(serviceOctets+pre.Length)/pre.Duration.Seconds())
	} else {
		// The preamble trains every stream of the BSS, even before a PSDU with fewer.
		phy.Bandwidth = pre.Bandwidth
		f.start = tx.start.Add(phy.PreambleTime(pre.Format, len(tx.ppdu.Preamble.Users)))
		phy.ExtraStreams = pre.ExtraStreams
		f.rate = phy.DataRate(pre.Format, pre.RU, pre.MCS)
	}
	f.end = min(tx.end, f.timeOf(pre.Length))
	f.seed = hash(m.cfg.Seed, errorDraws, uint64(tx.start), uint64(tx.sender.id))
}

// decodeByCurves returns what n gets of a PSDU, or nil if that is nothing. data is its signal.
func (m *Medium) decodeByCurves(r *reception, n *node, data *signal, meant bool) *radio.PPDU {
	f, pre := &r.field, &r.ppdu.Preamble
	if f.curve == nil {
		f.curve = m.limits.errorTable(pre.Format, pre.MCS)
		f.flawless = max(m.limits.preambleSINR, m.limits.headerCurve.flawless, f.curve.flawless)
	}
	if m.isFlawless(r, data) {
		return r.ppdu
	}
	if f.rate == 0 {
		m.locate(r)
	}
	data.from, data.to = f.start, f.end
	bounds := m.bounds(r, n, data)
	r.ceiling = bounds.most
	var risk risk
	risk.begin(m, r, data, n, f.curve, f.rate)
	if !meant && !m.cfg.Exhaustive {
		// Most overheard PPDUs are too weak even for the noise, or are spoilt as they open.
		if f.shortest == 0 {
			f.shortest = f.shortestPart(r.ppdu)
		}
		if risk.dooms(f.shortest, 0) || !pre.Aggregate && risk.dooms(min(opening, f.shortest), bounds.least) {
			return nil
		}
	}
	seed := radio.Mix(radio.Mix(f.seed, uint64(n.id)), uint64(pre.RU))
	if !m.readsHeader(r, n, uniform(seed)) {
		return nil
	}
	// A fault's flipped bit tells an A-MPDU that is whole from one that is cut down.
	wholeMatters := meant || len(m.faults.onFrames) > 0
	if risk.most == 0 || wholeMatters && risk.isNone() {
		return r.ppdu
	}
	arrives := func(from, to int) bool {
		return risk.spares(uniform(radio.Mix(seed, uint64(from))), f.timeOf(from), f.timeOf(to))
	}
	switch {
	case pre.Aggregate && meant:
		return m.withErrors(r, arrives)
	case pre.Aggregate:
		return m.firstArrived(r, arrives)
	case arrives(-serviceOctets, pre.Length):
		return r.ppdu
	}
	return nil
}

// isFlawless reports whether a PPDU is alone on the air, and so far above the noise that
// no part of it can fail. Its header has the SINR of its data, to within the margin.
func (m *Medium) isFlawless(r *reception, data *signal) bool {
	const margin = 1.1
	if len(r.others.all)+len(m.faults.jammers) > 0 || r.ppdu != &r.tx.ppdu || m.cfg.Exhaustive {
		return false
	}
	return data.power > m.noiseIn(data.band)*frames.Milliwatts(margin*r.field.flawless)
}

// readsHeader reports whether n listens to all of a PPDU, and reads what comes before its data.
func (m *Medium) readsHeader(r *reception, n *node, draw float64) bool {
	tx := r.tx
	header := &m.header
	m.describePreamble(header, tx)
	header.power = tx.milliwatts * frames.Milliwatts(r.gain)
	header.narrowToPreamble(tx, n)
	if header.power < (m.noiseIn(header.band)+r.ceiling)*frames.Milliwatts(header.needed*slack) {
		sends := slices.ContainsFunc(r.others.all, func(other *transmission) bool {
			return other.sender == n && other.overlaps(tx.start, tx.end)
		})
		if sends || !m.rules.alwaysReadable && !m.survives(header, n, &r.others) {
			return false
		}
	}
	header.from, header.to = tx.start.Add(signalFieldsStart), r.field.start
	var risk risk
	risk.begin(m, r, header, n, m.limits.headerCurve, signalFieldsRate)
	return risk.spares(draw, header.from, header.to)
}

// shortestPart returns how long the shortest of a PSDU's MPDUs is on the air.
func (f *dataField) shortestPart(ppdu *radio.PPDU) time.Duration {
	shortest, from := f.end.Sub(f.timeOf(0)), 0
	if ppdu.Preamble.Aggregate {
		for mpdu := range frames.Subframes(ppdu.PSDU) {
			to := min(from+frames.SubframeOctets(len(mpdu)), len(ppdu.PSDU))
			shortest, from = min(shortest, min(f.end, f.timeOf(to)).Sub(f.timeOf(from))), to
		}
	}
	return shortest
}

// withErrors returns an A-MPDU in which each subframe that did not arrive fails its
// FCS, or nil if none arrived. arrives takes a range of the PSDU's octets.
func (m *Medium) withErrors(r *reception, arrives func(from, to int) bool) *radio.PPDU {
	sent, got, anyArrived, from := r.ppdu, r.ppdu, false, 0
	for mpdu := range frames.Subframes(sent.PSDU) {
		to := min(from+frames.SubframeOctets(len(mpdu)), len(sent.PSDU))
		if arrives(from, to) {
			anyArrived = true
		} else {
			if got == sent {
				got = &m.addExcerpt(r.tx, &sent.Preamble, sent.PSDU, damaged).ppdu
			}
			// Padding is shorter than the FCS, so this octet is part of the FCS.
			got.PSDU[to-4] ^= 0xff
		}
		from = to
	}
	if !anyArrived {
		return nil
	}
	return got
}

// firstArrived returns an A-MPDU cut down to the first subframe that arrived, or nil.
// That is all that a radio needs of a PPDU for another node.
func (m *Medium) firstArrived(r *reception, arrives func(from, to int) bool) *radio.PPDU {
	sent, from := r.ppdu, 0
	for mpdu := range frames.Subframes(sent.PSDU) {
		to := min(from+frames.SubframeOctets(len(mpdu)), len(sent.PSDU))
		if arrives(from, to) {
			return &m.excerptOf(r.tx, from).ppdu
		}
		from = to
	}
	return nil
}
