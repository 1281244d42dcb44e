package frames

import (
	"fmt"
	"math"
)

// DBm is a power level in decibels above one milliwatt.
type DBm float64

// DB is a ratio of two powers in decibels.
type DB float64

// Milliwatts is a power on a linear scale, on which powers add up.
type Milliwatts float64

// Milliwatts converts the level to the linear scale.
func (p DBm) Milliwatts() Milliwatts { return Milliwatts(DB(p).Ratio()) }

// Plus returns the level after a gain, or after a loss if gain is negative.
func (p DBm) Plus(gain DB) DBm { return p + DBm(gain) }

// Over returns how far p is above q.
func (p DBm) Over(q DBm) DB { return DB(p - q) }

// Ratio converts decibels to a factor.
func (d DB) Ratio() float64 { return math.Exp(float64(d) * (math.Ln10 / 10)) }

// DBm converts the power to a level.
func (p Milliwatts) DBm() DBm { return DBm(10 * math.Log10(float64(p))) }

// Addr is a MAC address.
type Addr [6]byte

// Broadcast returns the address of every node.
func Broadcast() Addr { return Addr{0xff, 0xff, 0xff, 0xff, 0xff, 0xff} }

// IsGroup reports whether a is a broadcast or multicast address.
func (a Addr) IsGroup() bool { return a[0]&1 != 0 }

func (a Addr) String() string {
	return fmt.Sprintf("%02x:%02x:%02x:%02x:%02x:%02x", a[0], a[1], a[2], a[3], a[4], a[5])
}

// AID is an association identifier.
type AID uint16

const (
	// AIDAssociated marks random-access RUs that are open to associated stations.
	AIDAssociated AID = 0
	// MaxAID is the largest identifier that an AP can give a station.
	MaxAID AID = 2007
	// AIDUnassociated marks random-access RUs that are open to unassociated stations.
	AIDUnassociated AID = 2045
)

// MCS selects a modulation and coding rate: 0 to 11 in HE formats, and 0 to 7
// (6, 9, 12, 18, 24, 36, 48 and 54 Mb/s) in the non-HT format.
type MCS uint8

// Seq is a 12-bit MAC sequence number.
type Seq uint16

// Next returns the sequence number after s.
func (s Seq) Next() Seq { return (s + 1) & 0xfff }

// Since returns how many steps s is ahead of earlier, from 0 to 4095.
func (s Seq) Since(earlier Seq) int { return int((s - earlier) & 0xfff) }

// Bandwidth is a channel's width in MHz: 20, 40, 80 or 160.
type Bandwidth int

// Color is a BSS colour, from 1 to 63; 0 means none.
type Color uint8

// BitRate is a rate in bits per second.
type BitRate float64
