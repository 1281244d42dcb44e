package ap

import "github.com/axlab/axlab/medium/radio"

// downlink is the OFDMA downlink.
type downlink struct{ job }

func newDownlink(*accessPoint) *downlink { return nil }

func (*downlink) sounded(*radio.Event, *radio.Answer) {}

func (*downlink) describe(*radio.Status) {}
