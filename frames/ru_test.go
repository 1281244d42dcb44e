package frames_test

import (
	"slices"
	"testing"

	"github.com/axlab/axlab/frames"
)

var ruSizes = []int{26, 52, 106, 242, 484, 996, 1992}

func TestRUsTileTheChannelButForCentreUnits(t *testing.T) {
	for bw, counts := range map[frames.Bandwidth][]int{
		20: {9, 4, 2, 1, 0, 0, 0}, 40: {18, 8, 4, 2, 1, 0, 0}, 80: {37, 16, 8, 4, 2, 1, 0},
		160: {74, 32, 16, 8, 4, 2, 1}, 30: {0, 0, 0, 0, 0, 0, 0},
	} {
		for i, tones := range ruSizes {
			rus := frames.RUs(bw, tones)
			if len(rus) != counts[i] {
				t.Errorf("%d MHz has %d RUs of %d tones, want %d", bw, len(rus), tones, counts[i])
			}
			if len(rus) == 0 {
				continue
			}
			covered := make([]int, bw.Units())
			for _, ru := range rus {
				lo, hi, _ := ru.Span(bw)
				for unit := lo; unit < hi; unit++ {
					covered[unit]++
				}
			}
			gaps := map[int][]int{52: {4, 13, 18, 23, 32}, 106: {4, 13, 18, 23, 32}, 242: {18}, 484: {18}}[tones]
			for unit, n := range covered {
				if gap := slices.Contains(gaps, unit%37); gap && n != 0 || !gap && n != 1 {
					t.Errorf("%d MHz, %d tones: unit %d is covered %d times", bw, tones, unit, n)
				}
			}
			if len(rus) == 1 && rus[0] != frames.FullRU(bw) {
				t.Errorf("FullRU(%d) = %v, want %v", bw, frames.FullRU(bw), rus[0])
			}
		}
	}
}

func TestSpan(t *testing.T) {
	for _, c := range []struct {
		ru            frames.RU
		name          string
		bw            frames.Bandwidth
		tones, lo, hi int
	}{
		{4, "4", 20, 26, 4, 5},
		{39, "39", 20, 52, 5, 7},
		{54, "54", 20, 106, 5, 9},
		{62, "62", 40, 242, 9, 18},
		{45, "45", 80, 52, 19, 21},
		{66, "66", 80, 484, 19, 37},
		{0x80 | 18, "18u", 160, 26, 55, 56},
		{0x80 | 67, "67u", 160, 996, 37, 74},
		{0x80 | 68, "68u", 160, 1992, 0, 74},
		// Not in the channel:
		{9, "9", 20, 26, 0, 0},
		{41, "41", 20, 52, 0, 0},
		{18, "18", 40, 26, 0, 0},
		{0x80, "0u", 80, 26, 0, 0},
		{68, "68", 80, 1992, 0, 0},
		{69, "69", 160, 0, 0, 0},
	} {
		lo, hi, ok := c.ru.Span(c.bw)
		if lo != c.lo || hi != c.hi || ok != (c.hi > 0) || c.ru.Tones() != c.tones || c.ru.String() != c.name {
			t.Errorf("RU %v at %d MHz: %d tones, span %d-%d, %v; want %+v", c.ru, c.bw, c.ru.Tones(), lo, hi, ok, c)
		}
	}
}
