package frames

import (
	"bytes"
	"hash/crc32"
	"sync"
)

// appendFCS closes the frame that begins at dst[start].
func appendFCS(dst []byte, start int) []byte { return le.AppendUint32(dst, checksum(dst[start:])) }

// checksum is crc32.ChecksumIEEE, which on its own takes a third of a run with long A-MPDUs.
// A built-in packet ends in zeros, and a table gives what those do to a CRC.
func checksum(b []byte) uint32 {
	// head is the least for which the library uses the processor's own instructions.
	const head, shortest = 64, 256
	run := len(b) - head
	if len(b) < shortest || run >= len(zeros) || !bytes.Equal(b[head:], zeros[:run]) {
		return crc32.ChecksumIEEE(b)
	}
	remainder := ^crc32.ChecksumIEEE(b[:head])
	return ^longRuns[run/runStep]().apply(shortRuns[run%runStep]().apply(remainder))
}

const runStep = 48

// zeros is longer than the end of any built-in packet.
var zeros [runStep * runStep]byte

// A run of zeros is some steps, and a rest.
var longRuns, shortRuns = zeroRuns(runStep), zeroRuns(1)

// zeroRun has what some zeros make of each four bits of a CRC's remainder. It is small, as a
// node's process finds nothing in the cache when it wakes.
type zeroRun [8][16]uint32

func (z *zeroRun) apply(r uint32) uint32 {
	return z[0][r&15] ^ z[1][r>>4&15] ^ (z[2][r>>8&15] ^ z[3][r>>12&15]) ^
		(z[4][r>>16&15] ^ z[5][r>>20&15] ^ (z[6][r>>24&15] ^ z[7][r>>28]))
}

// zeroRuns returns those of 0, 1, 2 and more times a length. Each is worked out when it is first wanted.
func zeroRuns(length int) (runs [runStep]func() *zeroRun) {
	for times := range runs {
		runs[times] = sync.OnceValue(func() *zeroRun {
			var z zeroRun
			for place := range z {
				for bits := range z[place] {
					z[place][bits] = ^crc32.Update(^(uint32(bits) << (4 * place)), crc32.IEEETable, zeros[:times*length])
				}
			}
			return &z
		})
	}
	return runs
}
