package lab

import (
	"context"
	"time"

	"github.com/axlab/axlab/internal/run/logbook"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/medium/radio"
)

// bookEvery is how much wall time may pass before events and packets are in their files.
const bookEvery = 50 * time.Millisecond

// book is the run's files of events and of packets. Either writer may be nil.
type book struct {
	events  *logbook.Events
	packets *logbook.Packets
	flushed time.Time
	origin  radio.Time
	// early are the events that wait for time 0 to be known.
	early []earlyEvent
	// ties has each station that has ever had an AP.
	ties map[radio.NodeID]tie
}

type earlyEvent struct {
	logbook.Event
	at radio.Time
}

// tie is a station's last AP, and whether it still has that.
type tie struct {
	ap    radio.NodeID
	holds bool
}

func (l *Lab) openBook() {
	b := &l.book
	b.origin, b.ties = radio.Never, map[radio.NodeID]tie{}
	if w := l.options.Events; w != nil {
		b.events = logbook.NewEvents(w)
	}
	if w := l.options.Packets; w != nil {
		b.packets = logbook.NewPackets(w, l.network.Scenario.NodeNames())
		l.ledger.Tracker = stats.NewTracker(l.air.Now, l.wallAt, b.packets.Write)
	}
}

func (b *book) begin(origin radio.Time) {
	b.origin = origin
	if b.packets != nil {
		b.packets.Origin = origin
	}
	for _, e := range b.early {
		b.write(min(e.at, origin.Add(-time.Microsecond)), e.Event) // None may round to time 0.
	}
	b.early = nil
}

func (b *book) write(at radio.Time, e logbook.Event) {
	if b.origin == radio.Never {
		b.early = append(b.early, earlyEvent{e, at})
		return
	}
	e.At = secondsBetween(b.origin, at)
	b.events.Write(&e)
}

// secondsBetween rounds to a microsecond, as the files do.
func secondsBetween(from, to radio.Time) float64 {
	return float64(to.Sub(from).Round(time.Microsecond).Microseconds()) / 1e6
}

func (b *book) keepUp(wall time.Time) {
	if wall.Sub(b.flushed) >= bookEvery {
		b.flushed = wall
		b.flush()
	}
}

func (b *book) flush() {
	if b.events != nil {
		b.events.Flush()
	}
	if b.packets != nil {
		b.packets.Flush()
	}
}

// closeBook counts back from the end of a testbed that never began.
func (l *Lab) closeBook() {
	l.book.begin(min(l.origin, l.air.Now()))
	l.ledger.Tracker.Close()
	l.book.flush()
}

// note writes an event that happens now.
func (l *Lab) note(e logbook.Event) {
	if l.book.events != nil {
		e.Wall = logbook.WallSeconds(l.wallAt(l.air.Now()))
		l.book.write(l.air.Now(), e)
	}
}

// Note adds an event from outside the lab, at the present time.
func (l *Lab) Note(ctx context.Context, e logbook.Event) error {
	return l.do(ctx, func() error {
		l.note(e)
		return nil
	})
}

// noteAssociations goes through a station's reports. It makes none of these while it catches up.
func (l *Lab) noteAssociations(station radio.NodeID, reports []radio.Report) {
	for i := range reports {
		switch r := &reports[i]; {
		case r.Kind == radio.Left:
			l.noteDisassociation(station, r.Reason.String())
		case r.Kind == radio.Associated && r.Peer >= 0 && int(r.Peer) < len(l.network.aps()):
			l.noteAssociation(station, r.Peer)
		}
	}
}

func (l *Lab) noteAssociation(station, ap radio.NodeID) {
	nodes := l.network.Nodes
	e := logbook.Event{
		Event: logbook.Association, Node: nodes[station].Name, AP: nodes[ap].Name, RSSI: l.rssi(station, ap),
	}
	if last, hadAP := l.book.ties[station]; hadAP && last.ap != ap {
		e.Event, e.From = logbook.Roam, nodes[last.ap].Name
	}
	l.book.ties[station] = tie{ap, true}
	l.note(e)
}

// noteDisassociation does nothing for a node without an AP.
func (l *Lab) noteDisassociation(station radio.NodeID, reason string) {
	if last, nodes := l.book.ties[station], l.network.Nodes; last.holds {
		l.book.ties[station] = tie{last.ap, false}
		l.note(logbook.Event{
			Event: logbook.Disassociation, Node: nodes[station].Name, AP: nodes[last.ap].Name, Reason: reason,
		})
	}
}
