package index

import (
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/medium/air"
	"github.com/axlab/axlab/medium/radio"
)

// In a crowd many PPDUs begin together. A radio can read only the strongest of them, and the one that it
// notices first and the one that ends last keep it busy for them all. So the others need reach only a few radios.

// leastVolley is the fewest PPDUs for which that saves time.
const leastVolley = 4

// volley is PPDUs that were noticed at one instant, in that order.
type volley struct {
	at    radio.Time
	ppdus []*air.Transmission
	// last is the place of the one that ends last. audiences has those of the PPDUs, but for that and the first.
	last      int
	audiences [][]air.Link
	// arrivals are indexed by node id.
	arrivals []arrival
}

// arrival is what a volley brings to one radio. place is that of the strongest PPDU.
type arrival struct {
	total, strongest frames.Milliwatts
	place            int
}

// audienceInVolley is all of a PPDU's reach, unless the PPDU is in a volley.
func (x *Index) audienceInVolley(tx *air.Transmission) []air.Link {
	v := &x.volley
	if v.at != x.air.Now() || len(v.ppdus) == 0 {
		x.gatherVolley(tx)
	}
	if place := slices.Index(v.ppdus, tx); place > 0 && place != v.last {
		return v.audiences[place]
	}
	return x.Reach(tx)
}

// gatherVolley begins one with a PPDU, if that reaches most radios and enough like it follow.
func (x *Index) gatherVolley(first *air.Transmission) {
	v, ch := &x.volley, first.Channel
	v.at, v.ppdus, v.last = x.air.Now(), v.ppdus[:0], 0
	if x.anyPreamble || x.paths.gains == nil || 2*len(x.Reach(first)) < len(ch.Radios) {
		return
	}
	for _, tx := range ch.Recent[slices.Index(ch.Recent, first):] {
		if tx.BeginsWith(first) {
			v.ppdus = append(v.ppdus, tx)
		}
	}
	if len(v.ppdus) < leastVolley {
		v.ppdus = v.ppdus[:0]
		return
	}
	v.arrivals = append(v.arrivals[:0], make([]arrival, len(x.air.Radios))...)
	v.audiences = slices.Grow(v.audiences[:0], len(v.ppdus))[:len(v.ppdus)]
	for place, tx := range v.ppdus {
		// This also works out the gain of every path that is not negligible.
		x.reachOf(tx)
		v.addArrivals(place, x.paths.from(tx.Sender))
		v.audiences[place] = v.audiences[place][:0]
		if tx.End >= v.ppdus[v.last].End {
			v.last = place
		}
	}
	for _, r := range ch.Radios {
		x.joinAudiences(r)
	}
}

func (v *volley) addArrivals(place int, gains []float64) {
	sent, arrivals := v.ppdus[place].Milliwatts, v.arrivals[:len(gains)]
	for id, gain := range gains {
		a, power := &arrivals[id], sent*frames.Milliwatts(gain)
		a.total += power
		if power > a.strongest {
			a.strongest, a.place = power, place
		}
	}
}

// joinAudiences adds a radio to those of the PPDUs that may make a difference to it.
func (x *Index) joinAudiences(r *air.Radio) {
	v := &x.volley
	a := &v.arrivals[r.ID]
	mayRead := a.strongest*slack >= frames.Milliwatts(air.PreambleSINR)*(a.total-a.strongest)
	keepsBusy := func(place int) bool {
		return !(mayRead && place == a.place) && x.air.KeepsBusy(v.ppdus[place], x.Link(v.ppdus[place].Sender, r))
	}
	join := func(place int) { v.audiences[place] = append(v.audiences[place], x.Link(v.ppdus[place].Sender, r)) }
	switch {
	case !keepsBusy(0) || !keepsBusy(v.last):
		for place := range v.ppdus {
			join(place)
		}
	case mayRead:
		join(a.place)
	}
}
