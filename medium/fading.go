package medium

import (
	"math"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/radio"
)

// fadingBlock is the state of an AP's downlink from one sounding to the next.
// Each station's fade on each subchannel is a hash of its seed, so none is stored.
type fadingBlock struct {
	count       uint64
	seed        uint64
	subchannels []frames.RU
	state       radio.Detail
}

func (n *node) fadingBlock() *fadingBlock {
	if n.fading == nil {
		n.fading = &fadingBlock{}
	}
	return n.fading
}

// sound begins a new fading block, and tells the AP all about it. Channel state
// is ideal: exact, immediate and free of airtime.
func (m *Medium) sound(ap *node, s *radio.Sounding) {
	block := ap.fadingBlock()
	block.count++
	block.seed = hash(m.cfg.Seed, uint64(radio.ForFading), uint64(ap.id), block.count)
	block.subchannels = append(block.subchannels[:0], s.Subchannels...)

	width := len(s.Subchannels)
	gains := append(block.state.Gains[:0], make([]radio.Gain, len(s.Stations)*width)...)
	block.state.Gains = gains
	for i, addr := range s.Stations {
		station := m.nodeAt(addr)
		if station != nil && station.channel == ap.channel && station.tuning.Channel == ap.tuning.Channel {
			m.fillGains(gains[i*width:(i+1)*width], m.path(ap, station).gain, radio.Mix(block.seed, uint64(station.id)))
		}
	}
	m.Post(ap.id, radio.ChannelState, &block.state)
}

func (m *Medium) fillGains(gains []radio.Gain, mean float64, seed uint64) {
	fade := m.fader()
	if fade.onOff {
		// The same draws as fade.of, in a loop without branches.
		for c := range gains {
			gains[c] = radio.Gain(mean * fade.on(seed, c))
		}
		return
	}
	for c := range gains {
		gains[c] = radio.Gain(mean * fade.of(seed, c))
	}
}

// fadeOn returns the factor by which fading scales an RU of an HE MU PPDU. An RU
// that spans several subchannels is as good as the worst of them.
func (m *Medium) fadeOn(ap *node, station radio.NodeID, ru frames.RU) float64 {
	fade, block := m.fader(), ap.fadingBlock()
	seed := radio.Mix(block.seed, uint64(station))
	if m.phy.Profile == frames.Flat {
		return fade.of(seed, int(ru))
	}
	used, _ := ap.whole.ru(ru)
	worst := math.Inf(1)
	for c, subchannel := range block.subchannels {
		b, exists := ap.whole.ru(subchannel)
		if exists && b.unitsIn(used) > 0 {
			worst = min(worst, fade.of(seed, c))
		}
	}
	if math.IsInf(worst, 1) {
		return 1
	}
	return worst
}

type fader struct {
	onOff, rayleigh bool
	// onBelow is the ON probability, out of 2^63.
	onBelow uint64
}

func (m *Medium) fader() fader {
	ch := &m.cfg.Channel
	return fader{ch.Fading == "on-off", ch.Fading == "rayleigh", uint64(ch.OnProbability * (1 << 63))}
}

// of returns a power factor whose mean is 1, or under on-off either 0 or 1.
func (f fader) of(seed uint64, subchannel int) float64 {
	switch {
	case f.rayleigh:
		return -math.Log(uniform(radio.Mix(seed, uint64(subchannel))))
	case f.onOff:
		return f.on(seed, subchannel)
	}
	return 1
}

// on returns 1 if the draw is below the threshold, and otherwise 0. It takes the
// sign of their difference, as a branch on a random draw is slow.
func (f fader) on(seed uint64, subchannel int) float64 {
	return float64(int64((radio.Mix(seed, uint64(subchannel))>>1 - f.onBelow) >> 63))
}
