package scenario

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
)

// usedChannel is a channel and a width that an AP has, with the first keys that give them.
type usedChannel struct {
	band                   config.Band
	number                 int
	width                  frames.Bandwidth
	bandKey, key, widthKey string
}

func usedChannels(s *config.Scenario) (used []usedChannel) {
	entries := map[string]int{}
	for i, o := range s.Nodes {
		entries[o.Name] = i
	}
	for i, name := range s.NodeNames()[:s.APs.Count] {
		c := usedChannel{width: s.PHY.Bandwidth, bandKey: "aps.band", key: "aps.channels", widthKey: "phy.bandwidth"}
		var own config.Override
		entry, hasEntry := entries[name]
		if hasEntry {
			own = s.Nodes[entry]
		}
		c.band, c.number = s.APs.ChannelOf(i, &own)
		if own.Band != 0 {
			c.bandKey = input.Join("nodes", entry, "band")
		}
		if own.Channel != nil {
			c.key = input.Join("nodes", entry, "channel")
		}
		if own.Bandwidth != nil {
			c.width, c.widthKey = *own.Bandwidth, input.Join("nodes", entry, "bandwidth")
		}
		same := func(o usedChannel) bool { return o.band == c.band && o.number == c.number && o.width == c.width }
		if !slices.ContainsFunc(used, same) {
			used = append(used, c)
		}
	}
	return used
}

func widestOf(used []usedChannel) usedChannel {
	return slices.MaxFunc(used, func(a, b usedChannel) int { return cmp.Compare(a.width, b.width) })
}

func (c usedChannel) primary() frames.Channel {
	primary, _ := c.band.Channel(c.number)
	return primary
}

// spectrumAt returns what a BSS of a width would occupy on the channel.
func (c usedChannel) spectrumAt(width frames.Bandwidth) (_ frames.Spectrum, exists bool) {
	primary, inBand := c.band.Channel(c.number)
	spectrum, exists := frames.SpectrumOf(primary, width)
	return spectrum, inBand && exists
}

func (c usedChannel) existsAt(width frames.Bandwidth) bool {
	_, exists := c.spectrumAt(width)
	return exists
}

var primariesIn = map[config.Band]string{
	2.4: "1 to 14", 5: "36 to 64, 100 to 144 and 149 to 177, in steps of 4", 6: "1 to 233, in steps of 4",
}

// spectrum refuses a channel that its band lacks, and gaps that do not suit the band.
func (c *checker) spectrum() *Error {
	for _, used := range c.channels {
		if err := cmp.Or(c.channelExists(used), c.gapsSuit(used.primary().Band())); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) channelExists(used usedChannel) *Error {
	band := used.primary().Band()
	switch {
	case !used.existsAt(20) && used.band != 0:
		return c.blame([]string{used.key, used.bandKey},
			"an AP names its primary channel, and %g GHz (%s) has no channel %d of 20 MHz; it has %s",
			used.band, used.bandKey, used.number, primariesIn[used.band])
	case !used.existsAt(20):
		return c.blame([]string{used.key},
			"an AP names its primary channel, and no band has a channel %d "+
				"of 20 MHz; use one such as 1, 6, 36 or 40", used.number)
	case band == frames.Band2GHz && used.width > 40:
		return c.blame([]string{used.widthKey, used.key, used.bandKey},
			"no channel of %d MHz has the primary %d, as 2.4 GHz has at most 40 MHz; lower %s, "+
				"or take a channel of 5 or 6 GHz", used.width, used.primary().Number(), used.widthKey)
	case !used.existsAt(used.width):
		first, _ := used.band.Channel(config.FirstChannel)
		return c.blame([]string{used.widthKey, used.key},
			"no channel of %d MHz has the primary %d; lower %s, or set %s to one such as %d",
			used.width, used.number, used.widthKey, used.key, first.Number())
	}
	return nil
}

func (c *checker) gapsSuit(band frames.Band) *Error {
	if timing := c.PHY.TimingIn(band); timing.DIFS <= timing.SIFS {
		return c.blame([]string{"phy.difs", "phy.sifs"},
			"phy.difs (%s) must be longer than phy.sifs (%s), or contenders would cut into responses",
			input.FormatDuration(timing.DIFS), input.FormatDuration(timing.SIFS))
	}
	return nil
}

// ownWidths holds each AP's own width to the rules that phy.bandwidth has passed.
func (c *checker) ownWidths() *Error {
	checked := []frames.Bandwidth{c.PHY.Bandwidth}
	for i, o := range c.Nodes {
		if o.Bandwidth == nil || !c.nodes[o.Name].isAP || slices.Contains(checked, *o.Bandwidth) {
			continue
		}
		checked = append(checked, *o.Bandwidth)
		scenario, own := *c.Scenario, *c
		scenario.PHY.Bandwidth, own.Scenario = *o.Bandwidth, &scenario
		for _, rule := range []func() *Error{
			own.phy, own.resourceUnits, own.schemeRules, own.downlink, own.downlinkPayloads, own.uplinkAirtime,
		} {
			if err := rule(); err != nil {
				problem := fmt.Sprintf("it stands for phy.bandwidth in the BSS of %s, where %s", o.Name, err.Problem)
				return c.refuse(input.Join("nodes", i, "bandwidth"), "%s", problem)
			}
		}
	}
	return nil
}

// canBeJammed reports whether aps.channels or a switch has a channel number, or a jammer on it meets any AP.
func (c *checker) canBeJammed(number int) bool {
	if slices.ContainsFunc(c.Faults, func(f config.Fault) bool { return f.Kind == "channel" && f.Channel == number }) {
		return true
	}
	return slices.Contains(c.APs.Channels, number) || slices.ContainsFunc(c.channels, func(used usedChannel) bool {
		jammer := used.primary().Band().Channel(number)
		jammed, exists := frames.SpectrumOf(jammer, 20)
		own, _ := used.spectrumAt(used.width)
		return exists && own.Overlaps(jammed)
	})
}
