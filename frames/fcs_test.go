package frames

import (
	"hash/crc32"
	"math/rand/v2"
	"testing"
)

func TestChecksumIsTheLibrarysAtEveryLength(t *testing.T) {
	octets := make([]byte, 1200)
	rand.NewChaCha8([32]byte{1}).Read(octets)
	for length := range len(octets) {
		if got, want := checksum(octets[:length]), crc32.ChecksumIEEE(octets[:length]); got != want {
			t.Fatalf("%d octets give %08x, want %08x", length, got, want)
		}
	}
}
