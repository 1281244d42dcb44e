package frames

import (
	"hash/crc32"
	"sync"

	"github.com/axlab/axlab/internal/zeros"
)

// appendFCS closes the frame that begins at dst[start].
func appendFCS(dst []byte, start int) []byte { return le.AppendUint32(dst, checksum(dst[start:])) }

// appendPayloadAndFCS is quicker for a built-in packet than appendFCS, which has to look for its zeros.
func appendPayloadAndFCS(dst []byte, start int, payload []byte) []byte {
	header := len(dst) - start
	dst = append(dst, payload...)
	if header <= head && len(payload) >= shortestRun && zeros.Only(payload) {
		return le.AppendUint32(dst, checksumOfHead(dst[start:]))
	}
	return appendFCS(dst, start)
}

const (
	// head is the least for which the library uses the processor's own instructions.
	head        = 64
	shortestRun = 192
	runStep     = 48
)

// checksum is crc32.ChecksumIEEE, which on its own takes a third of a run with long A-MPDUs.
// A built-in packet ends in zeros, and a table gives what those do to a CRC.
func checksum(b []byte) uint32 {
	if len(b) >= head+shortestRun && zeros.Only(b[head:]) {
		return checksumOfHead(b)
	}
	return crc32.ChecksumIEEE(b)
}

// checksumOfHead is for octets that are blank from head on.
func checksumOfHead(b []byte) uint32 {
	remainder, run := ^crc32.ChecksumIEEE(b[:head]), len(b)-head
	return ^longRuns[run/runStep]().apply(shortRuns[run%runStep]().apply(remainder))
}

// A run of zeros is some steps, and a rest.
var longRuns, shortRuns = zeroRuns(zeros.Longest/runStep+1, runStep), zeroRuns(runStep, 1)

// zeroRun has what some zeros make of each four bits of a CRC's remainder. It is small, as a
// node's process finds nothing in the cache when it wakes.
type zeroRun [8][16]uint32

func (z *zeroRun) apply(r uint32) uint32 {
	return z[0][r&15] ^ z[1][r>>4&15] ^ (z[2][r>>8&15] ^ z[3][r>>12&15]) ^
		(z[4][r>>16&15] ^ z[5][r>>20&15] ^ (z[6][r>>24&15] ^ z[7][r>>28]))
}

// zeroRuns returns those of 0, 1, 2 and more times a length. Each is worked out when it is first wanted.
func zeroRuns(count, length int) []func() *zeroRun {
	runs := make([]func() *zeroRun, count)
	for times := range runs {
		runs[times] = sync.OnceValue(func() *zeroRun {
			var z zeroRun
			run := zeros.Octets(times * length)
			for place := range z {
				for bits := range z[place] {
					z[place][bits] = ^crc32.Update(^(uint32(bits) << (4 * place)), crc32.IEEETable, run)
				}
			}
			return &z
		})
	}
	return runs
}
