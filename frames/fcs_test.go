package frames

import (
	"hash/crc32"
	"math/rand/v2"
	"testing"

	"github.com/axlab/axlab/internal/zeros"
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

func TestDataEndsInTheLibrarysChecksum(t *testing.T) {
	for length := 0; length < zeros.Longest+10; length++ {
		marked := append(make([]byte, length), 1)
		for _, payload := range [][]byte{zeros.Octets(min(length, zeros.Longest)), marked[:length], marked} {
			mpdu := (&Data{QoS: true, Payload: payload}).Append([]byte{7})[1:]
			end := len(mpdu) - fcsOctets
			if got, want := le.Uint32(mpdu[end:]), crc32.ChecksumIEEE(mpdu[:end]); got != want {
				t.Fatalf("a payload of %d octets gives %08x, want %08x", len(payload), got, want)
			}
		}
	}
}
