package frames

import (
	"encoding/binary"
	"fmt"
	"math"
)

var le = binary.LittleEndian

func truncated(what string) error { return fmt.Errorf("frames: truncated %s", what) }

func unsupported(what string, value int) error {
	return fmt.Errorf("frames: unsupported %s %#x", what, value)
}

// flag returns mask if set is true, and otherwise 0.
func flag[T uint8 | uint16 | uint64](set bool, mask T) T {
	if set {
		return mask
	}
	return 0
}

func clamp(v, lo, hi int) int { return min(max(v, lo), hi) }

// whole rounds v to the nearest integer from lo to hi. NaN gives lo.
func whole(v float64, lo, hi int) int {
	if v > float64(lo) {
		return int(math.Round(min(v, float64(hi))))
	}
	return lo
}

func ceilDiv[T ~int | ~int64](a, b T) T { return (a + b - 1) / b }

// control returns the Sequence Control field for fragment 0 of s.
func (s Seq) control() uint16 { return uint16(s) << 4 }

// seqAt reads the Sequence Control field at the start of b.
func seqAt(b []byte) Seq { return Seq(le.Uint16(b) >> 4) }

// nameOf returns the name of an enumerated value.
func nameOf[T ~uint8](v T, what string, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprintf("%s-%d", what, uint8(v))
}
