package frames

import (
	"hash/crc32"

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
	return ^zeros.RemainderAfter(len(b)-head, ^crc32.ChecksumIEEE(b[:head]))
}
