package stats

import "time"

// Tally is what has become of some packets, in both directions.
type Tally struct {
	Delivered int64 `json:"delivered"`
	Octets    int64 `json:"octets"`
	Dropped   int64 `json:"dropped"`
	// Delay covers those that were also acknowledged. Queueing is the part of its sum that
	// they spent behind others in their queue.
	Delay    Mean          `json:"delay"`
	Queueing time.Duration `json:"queueing_ns"`
}

// Plus adds two tallies.
func (t Tally) Plus(other Tally) Tally {
	return Tally{
		t.Delivered + other.Delivered, t.Octets + other.Octets, t.Dropped + other.Dropped,
		t.Delay.plus(other.Delay), t.Queueing + other.Queueing,
	}
}

// Since returns what has been added to an earlier state of t.
func (t Tally) Since(earlier Tally) Tally {
	return Tally{
		t.Delivered - earlier.Delivered, t.Octets - earlier.Octets, t.Dropped - earlier.Dropped,
		t.Delay.Since(earlier.Delay), t.Queueing - earlier.Queueing,
	}
}
