package frames

import (
	"hash/crc32"
	"math/rand/v2"
	"testing"
)

func TestChecksumIsTheLibrarys(t *testing.T) {
	source := rand.NewChaCha8([32]byte{1})
	random := rand.New(source)
	for length := 0; length < MaxMPDUOctets+200; length += 1 + length/500 {
		for _, filled := range []int{0, 34, 65, length} {
			octets := make([]byte, length)
			source.Read(octets[:min(filled, length)])
			// The second time round, one bit is flipped.
			for range 2 {
				if got, want := checksum(octets), crc32.ChecksumIEEE(octets); got != want {
					t.Fatalf("%d octets, with %d filled, give %08x, want %08x", length, filled, got, want)
				}
				if length > 0 {
					octets[random.IntN(length)] ^= 1
				}
			}
		}
	}
}
