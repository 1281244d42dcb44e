package frames

import "hash/crc32"

// appendFCS closes the frame that begins at dst[start].
func appendFCS(dst []byte, start int) []byte { return le.AppendUint32(dst, checksum(dst[start:])) }

// checksum is crc32.ChecksumIEEE. That is quick for blocks of 16 octets in a long frame,
// but takes the rest one by one, which can last as long. This takes it in words.
func checksum(b []byte) uint32 {
	const shortest, block = 64, 16
	crc, t := ^uint32(0), &crcTables
	if len(b) >= shortest {
		blocks := len(b) &^ (block - 1)
		crc, b = ^crc32.ChecksumIEEE(b[:blocks]), b[blocks:]
	}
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
	return ^crc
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
