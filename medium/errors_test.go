package medium

import (
	"fmt"
	"math"
	"testing"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

func withCurves(bursts ...burst) *rig {
	r := newRig(bursts...)
	r.cfg.Channel.Errors = "curves"
	return r
}

// packets lists the sequence numbers of the data frames that a radio could decode.
func (r *rig) packets(id radio.NodeID) (numbers []frames.Seq) {
	for _, ev := range r.events[id] {
		if ev.Kind != radio.Received {
			continue
		}
		for _, frame := range ev.PPDU.Frames() {
			if data, ok := frame.(*frames.Data); ok {
				numbers = append(numbers, data.Seq)
			}
		}
	}
	return numbers
}

func TestAnInterfererSpoilsOnlyTheMPDUsUnderIt(t *testing.T) {
	// The preamble ends at 144 us, and each MPDU then takes 98.5 us.
	frame := burst{from: 1, to: 0, start: 100, end: 648, level: -50, mcs: 7, mpdus: 5}
	for _, c := range []struct {
		name                string
		from                radio.NodeID
		start, end          int
		receiver, bystander string
	}{
		{"before it", 2, 50, 100, "[0 1 2 3 4]", "[0]"},
		{"on its start", 2, 50, 102, "[]", "[]"},
		{"on its signal fields", 2, 118, 140, "[]", "[]"},
		{"within the first", 2, 160, 200, "[1 2 3 4]", "[1]"},
		{"across two", 2, 330, 350, "[0 3 4]", "[0]"},
		{"on the padding", 2, 640, 700, "[0 1 2 3 4]", "[0]"},
		{"on all the data", 2, 150, 700, "[]", "[]"},
		{"from the receiver", 0, 330, 350, "[]", "[0]"},
	} {
		r := withCurves(frame, burst{from: c.from, to: 4, start: c.start, end: c.end, level: -45}).run(t)
		if got := fmt.Sprint(r.packets(0), r.packets(5)); got != c.receiver+" "+c.bystander {
			t.Errorf("%s: the receiver and a bystander got %s", c.name, got)
		}
		if r.arrived(t, frame) != (c.receiver != "[]") {
			t.Errorf("%s: the record says otherwise than %s", c.name, c.receiver)
		}
	}
}

func TestLossesFollowTheCurve(t *testing.T) {
	const mpdus, noise = 2000, frames.DBm(-94)
	for _, snr := range []frames.DB{18, 19, 20} {
		r := withCurves(burst{from: 1, start: 100, end: 100 * mpdus, level: noise.Plus(snr), mcs: 7, mpdus: mpdus})
		want := math.Exp(-8 * 1000 * frames.CurveOf(frames.HESU, 7).Rate(snr.Ratio()))
		if got := float64(len(r.run(t).packets(0))) / mpdus; math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/mpdus) {
			t.Errorf("at %v dB a share of %.3f arrived, and the curve gives %.3f", snr, got, want)
		}
	}
}

func TestAnswersOnOtherRUsKeepTheirMPDUs(t *testing.T) {
	rus := []frames.RU{53, 54}
	answer := func(from radio.NodeID, ru int) burst {
		return burst{from: from, start: 116, end: 900, level: -50, mcs: 7, mpdus: 3, onRU: rus[ru:]}
	}
	// An MPDU takes 226 us from 164 us on. The stray answer is for another AP.
	r := withCurves(burst{from: 0, to: 1, start: 50, end: 100, level: -50, opens: rus}, answer(1, 0), answer(2, 1),
		burst{from: 3, to: 4, start: 450, end: 500, level: -50, onRU: rus[1:]})
	if got := fmt.Sprint(r.run(t).packets(0)); got != "[0 1 2 0 2]" {
		t.Errorf("the AP got %s", got)
	}
}
