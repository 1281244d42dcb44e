// Package zeros has the zeros that fill built-in packets. Telling that a slice of
// them is blank takes no time, as it is then compared with itself.
package zeros

import "bytes"

// Longest is the length of the longest payload.
const Longest = 2304

var all [Longest]byte

// Octets returns some zeros, which nobody may change.
func Octets(n int) []byte { return all[:n] }

// Only reports whether b has only zeros, and at most Longest.
func Only(b []byte) bool { return len(b) <= Longest && bytes.Equal(b, all[:len(b)]) }
