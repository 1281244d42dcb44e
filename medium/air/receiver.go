package air

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// receiver judges what survives noise and interference. It is the papers' threshold, or the real curves.
type receiver interface {
	// decode returns what arrives of a PSDU at a radio that has listened to all of it, or nil if that is nothing.
	decode(rx *reception, link Link, meant bool) *radio.PPDU
	// sinrRange returns an SINR below which nothing of a PPDU arrives, and one from which all does.
	sinrRange(pre *frames.Preamble) (hopeless, sure float64)
}

// thresholdReceiver takes a PSDU whole if it keeps the SINR that its MCS needs throughout.
type thresholdReceiver struct {
	air    *Air
	needed [frames.HEMU + 1][12]float64
}

func (t *thresholdReceiver) decode(rx *reception, link Link, _ bool) *radio.PPDU {
	a := t.air
	a.describeData(&a.signal, rx, link)
	if needed, _ := t.sinrRange(&rx.ppdu.Preamble); a.keepsSINR(&a.signal, needed) {
		return rx.ppdu
	}
	return nil
}

func (t *thresholdReceiver) sinrRange(pre *frames.Preamble) (hopeless, sure float64) {
	needed := &t.needed[pre.Format][pre.MCS]
	if *needed == 0 {
		*needed = frames.RequiredSINR(pre.Format, pre.MCS).Ratio()
	}
	return *needed, *needed
}

// describeData makes s the signal that carries a PSDU, for as long as its PPDU lasts.
func (a *Air) describeData(s *Signal, rx *reception, link Link) {
	tx := rx.tx
	if tx.PPDU.Preamble.Format == frames.NonHT {
		// A non-HT frame is read where its preamble is.
		a.describePreamble(s, tx, link, rx.others)
	} else {
		s.Radio, s.Others = link.Radio, rx.others
		a.place(s, rx.band, tx.Milliwatts*frames.Milliwatts(link.Gain*rx.share))
	}
	s.From, s.To = tx.Start, tx.End
}

// describePreamble makes s the signal that must stand out for a PPDU to be detected.
func (a *Air) describePreamble(s *Signal, tx *Transmission, link Link, others *Overlap) {
	s.Radio, s.Others, s.From, s.To = link.Radio, others, tx.Start, tx.noticed.at
	band, power := tx.Band, tx.Milliwatts*frames.Milliwatts(link.Gain)
	if tx.Band != link.Radio.primary && link.Radio != tx.AwaitedBy {
		c := a.coverageOf(tx, link.Radio)
		band, power = c.preamble, power*c.preambleShare
	}
	a.place(s, band, power)
}
