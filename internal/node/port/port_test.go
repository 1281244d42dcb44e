package port

import (
	"testing"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// The kernel's queue may hold frames from before a change of address, behind
// or ahead of the first one from after it.
func TestFramesOnTheirWayOutliveAChangeOfAddress(t *testing.T) {
	a, b, c := frames.Addr{2, 0xa}, frames.Addr{2, 0xb}, frames.Addr{2, 0xc}
	p := New(&config.Node{ID: 1, Port: true}, 1)
	for _, step := range []struct {
		address frames.Addr
		sources []frames.Addr
		passed  int
	}{
		{a, []frames.Addr{a, {}, b}, 1},
		{b, []frames.Addr{a, b, a}, 3},
		{b, []frames.Addr{a, c}, 1},
		{c, []frames.Addr{b, c, a}, 2},
	} {
		input := &radio.Detail{Address: step.address}
		for _, source := range step.sources {
			input.Ethernet = append(input.Ethernet, Ethernet{From: source, EtherType: 0x7a7a}.bytes())
		}
		passed := 0
		p.Handle(&radio.Event{Kind: radio.Input, Detail: input}, &radio.Answer{}, func(e Ethernet) {
			if !e.Unwrap().IsAnnouncement() {
				passed++
			}
		})
		if passed != step.passed {
			t.Errorf("%+v: %d frames passed", step, passed)
		}
	}
}
