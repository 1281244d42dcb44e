package frames

import (
	"bytes"
	"hash/crc32"
	"sync"
)

// appendFCS closes the frame that begins at dst[start].
func appendFCS(dst []byte, start int) []byte { return le.AppendUint32(dst, checksum(dst[start:])) }

// checksum is crc32.ChecksumIEEE, which on its own takes a third of a run with long A-MPDUs.
// The library is quick for blocks of 16 octets in a long frame, but not for the rest. And
// blocks of zeros, as built-in packets end with, need only be looked at.
func checksum(b []byte) uint32 {
	const shortest, longestHeader = 128, 40
	if len(b) < shortest {
		return ^advance(^uint32(0), b)
	}
	head := len(b) - (len(b)-longestHeader)&^(crcBlock-1)
	if tail := b[head:]; len(tail) < len(zeros) && bytes.Equal(tail, zeros[:len(tail)]) {
		return ^passZeros(advance(^uint32(0), b[:head]), len(tail)/crcBlock)
	}
	blocks := len(b) &^ (crcBlock - 1)
	return ^advance(^crc32.ChecksumIEEE(b[:blocks]), b[blocks:])
}

const crcBlock = 16

// zeros is longer than any built-in payload.
var zeros [2400]byte

// zeroTables gives, for each number of blocks, what so many zeros make of each octet of a remainder.
var zeroTables = func() (tables [len(zeros) / crcBlock]func() *[4]crc32.Table) {
	for blocks := range tables {
		tables[blocks] = sync.OnceValue(func() *[4]crc32.Table { return zeroTable(blocks) })
	}
	return tables
}()

func passZeros(crc uint32, blocks int) uint32 {
	t := zeroTables[blocks]()
	return t[0][byte(crc)] ^ t[1][byte(crc>>8)] ^ (t[2][byte(crc>>16)] ^ t[3][crc>>24])
}

// zeroTable needs to work out only single bits, as a CRC is linear.
func zeroTable(blocks int) *[4]crc32.Table {
	var t [4]crc32.Table
	for bit := range 32 {
		table, octet := &t[bit/8], 1<<(bit%8)
		alone := ^crc32.Update(^(uint32(1) << bit), crc32.IEEETable, zeros[:blocks*crcBlock])
		for lower := range octet {
			table[octet+lower] = alone ^ table[lower]
		}
	}
	return &t
}

// advance returns the remainder after some more octets.
func advance(crc uint32, b []byte) uint32 {
	t := &crcTables
	for ; len(b) >= 8; b = b[8:] {
		crc ^= le.Uint32(b)
		crc = t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]] ^
			(t[7][byte(crc)] ^ t[6][byte(crc>>8)]) ^ (t[5][byte(crc>>16)] ^ t[4][crc>>24])
	}
	if len(b) >= 4 {
		crc, b = crc^le.Uint32(b), b[4:]
		crc = t[3][byte(crc)] ^ t[2][byte(crc>>8)] ^ (t[1][byte(crc>>16)] ^ t[0][crc>>24])
	}
	for _, octet := range b {
		crc = t[0][byte(crc)^octet] ^ crc>>8
	}
	return crc
}

// crcTables[n] has the remainder of each octet when n zeros follow it.
var crcTables = func() (tables [8]crc32.Table) {
	tables[0] = *crc32.IEEETable
	for n := 1; n < len(tables); n++ {
		for octet, crc := range tables[n-1] {
			tables[n][octet] = tables[0][byte(crc)] ^ crc>>8
		}
	}
	return tables
}()
