package zeros

import (
	"hash/crc32"
	"sync"
)

// RemainderAfter returns what at most Longest zeros make of the remainder of an IEEE CRC-32.
func RemainderAfter(octets int, remainder uint32) uint32 {
	return stepTables[octets/step]().after(restTables[octets%step]().after(remainder))
}

// A run of zeros is some whole steps, and a rest.
const step = 48

var stepTables, restTables = tables(Longest/step+1, step), tables(step, 1)

// table has what some zeros make of each four bits of a remainder. It is small, as a
// node's process finds nothing in the cache when it wakes.
type table [8][16]uint32

func (t *table) after(r uint32) uint32 {
	return t[0][r&15] ^ t[1][r>>4&15] ^ (t[2][r>>8&15] ^ t[3][r>>12&15]) ^
		(t[4][r>>16&15] ^ t[5][r>>20&15] ^ (t[6][r>>24&15] ^ t[7][r>>28]))
}

// tables returns those of 0, 1, 2 and more times a length. Each is worked out when it is first wanted.
func tables(count, length int) []func() *table {
	list := make([]func() *table, count)
	for times := range list {
		list[times] = sync.OnceValue(func() *table {
			var t table
			run := Octets(times * length)
			for place := range t {
				for bits := range t[place] {
					t[place][bits] = ^crc32.Update(^(uint32(bits) << (4 * place)), crc32.IEEETable, run)
				}
			}
			return &t
		})
	}
	return list
}
