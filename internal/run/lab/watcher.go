package lab

import (
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium"
	"github.com/axlab/axlab/medium/radio"
)

// watcher observes the air for the hash, the counts, the capture, a controller and the page.
type watcher struct {
	lab     *Lab
	trace   trace
	capture *orderedCapture
	total   stats.Air
	perAP   []stats.Air
	power   []frames.DBm
	rates   []stats.Rates
	joins   joinLog
	use     useMeter
	busy    busyMeter
	// isFlat says that the PHY has the flat profile.
	isFlat bool

	// exchangeEnd is where Steps pauses. It is lowered to an exchange's end once that is known.
	exchangeEnd radio.Time
	// latestEnd, which may lie ahead, and earlierEnd are the ends of the last two exchanges.
	latestEnd, earlierEnd radio.Time
	// lastAP sent the trigger with which the run is to end.
	lastAP radio.NodeID
}

func newWatcher(l *Lab) watcher {
	w := watcher{
		lab: l, trace: newTrace(), capture: newOrderedCapture(l.options.Capture, l.options.Log),
		perAP: make([]stats.Air, len(l.network.aps())), lastAP: medium.AnyNode,
		rates: make([]stats.Rates, len(l.network.Nodes)),
	}
	w.isFlat, w.use = l.network.Scenario.PHY.Profile == "flat", newUseMeter(l.network.Scenario)
	w.busy = newBusyMeter(l.network)
	for i := range l.network.Nodes {
		w.power = append(w.power, l.network.Nodes[i].Power)
	}
	return w
}

// Aired implements medium.Observer.
func (w *watcher) Aired(r *medium.Record) {
	w.trace.add(r)
	if w.capture != nil {
		w.capture.add(r, w.lab.timestamp(r.Start))
	}
	if o := w.lab.options.Observer; o != nil {
		o.Aired(r)
	}
	if meter := w.lab.steering.meter; meter != nil {
		countActivity(&meter.Activity[r.Sender], r)
	}
	countTransmission(&w.total, r)
	for _, id := range [...]radio.NodeID{r.Sender, r.Receiver} {
		if id >= 0 && int(id) < len(w.perAP) {
			countTransmission(&w.perAP[id], r)
		}
	}
	if r.Kind == frames.KindData {
		w.countRate(r)
	}
	w.countUse(r)
	w.busy.add(r.Channel, period{r.Start, r.End})
	format := r.PPDU.Preamble.Format
	switch r.Kind {
	case frames.KindTrigger:
		w.lab.pace.triggerLag.Add(w.lab.pace.lag)
		w.power[r.Sender] = r.Power
	case frames.KindData, frames.KindRTS:
		w.power[r.Sender] = r.Power
		if r.Lost && format != frames.HETB || format == frames.HEMU && w.isFlat {
			w.exchangeEnds(r.End)
		}
	case frames.KindAck, frames.KindBlockAck:
		if format == frames.HETB {
			break
		}
		w.exchangeEnds(r.End)
		if r.Sender == w.lastAP {
			w.lab.end = min(w.lab.end, r.End)
		}
	}
}

func (w *watcher) countUse(r *medium.Record) {
	switch format := r.PPDU.Preamble.Format; {
	case r.Kind == frames.KindTrigger:
		w.use.trigger(r)
	case format == frames.HETB:
		w.use.answer(r)
	case format == frames.HEMU && int(r.Sender) < len(w.perAP):
		use, own := w.use.part(r), &w.perAP[r.Sender]
		w.total.DownlinkUse, own.DownlinkUse = w.total.DownlinkUse.Plus(use), own.DownlinkUse.Plus(use)
	}
}

// countRate credits the MCS of a data PPDU to the station at one end of it.
func (w *watcher) countRate(r *medium.Record) {
	switch aps := radio.NodeID(len(w.perAP)); {
	case w.isFlat:
	case r.Sender >= aps:
		w.rates[r.Sender].Uplink.Add(r.PPDU.Preamble.MCS)
	case r.Receiver >= aps:
		w.rates[r.Receiver].Downlink.Add(r.PPDU.Preamble.MCS)
	}
}

// exchangeEnds notes that the exchange under way ends no later than at.
func (w *watcher) exchangeEnds(at radio.Time) {
	w.exchangeEnd = min(w.exchangeEnd, at)
	if w.latestEnd < w.lab.air.Now() {
		w.earlierEnd, w.latestEnd = w.latestEnd, at
	}
	w.latestEnd = min(w.latestEnd, at)
}

func countTransmission(air *stats.Air, r *medium.Record) {
	if r.Lost {
		air.Failed++
	}
	if r.Part > 0 {
		return
	}
	air.Transmissions++
	air.Airtime += r.End.Sub(r.Start)
	if r.Concurrent && r.Kind == frames.KindData {
		air.Concurrent++
	}
}

// Collected implements medium.Observer.
func (w *watcher) Collected(u *medium.Uplink) {
	l := w.lab
	if o := l.options.Observer; o != nil {
		o.Collected(u)
	}
	if meter := l.steering.meter; meter != nil {
		countUplink(&meter.Activity[u.AP].Air, u)
	}
	countUplink(&w.total, u)
	if int(u.AP) < len(w.perAP) {
		use, own := w.use.collected(u), &w.perAP[u.AP]
		countUplink(own, u)
		w.total.UplinkUse, own.UplinkUse = w.total.UplinkUse.Plus(use), own.UplinkUse.Plus(use)
	}
	w.exchangeEnds(u.Reserved)
	if l.isMeasuring() && w.total.Triggers == int64(l.network.Scenario.Triggers) {
		l.end, w.lastAP = u.Reserved, u.AP
	}
}

func countUplink(air *stats.Air, u *medium.Uplink) {
	air.Triggers++
	for i, outcome := range u.Outcomes {
		rus := &air.RUs
		if i >= u.RandomRUs {
			rus = &air.ScheduledRUs
		}
		switch outcome {
		case medium.Idle:
			rus.Idle++
		case medium.Success:
			rus.Success++
		case medium.Collision:
			rus.Collision++
		case medium.Error:
			rus.Error++
		}
	}
}

// restart forgets the warm-up's counts. The hash and the capture keep it.
func (w *watcher) restart() {
	w.total, w.busy = stats.Air{}, newBusyMeter(w.lab.network)
	clear(w.perAP)
	clear(w.rates)
}

func (w *watcher) fill(s *stats.Snapshot) {
	s.Air, s.TraceHash, s.ExchangeBefore = w.total, w.trace.sum(), time.Duration(w.earlierEnd)
	s.Channels = w.busy.describe()
	if w.latestEnd < w.lab.air.Now() {
		s.ExchangeBefore = time.Duration(w.latestEnd)
	}
	for i, air := range w.perAP {
		s.Nodes[i].Air = &air
	}
	for i := range s.Nodes {
		s.Nodes[i].Power, s.Nodes[i].Rates = w.power[i], w.rates[i]
	}
}
