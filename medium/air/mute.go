package air

import (
	"slices"

	"github.com/axlab/axlab/medium/radio"
)

// Carrier sense can be worked out afterwards, as it changes nothing on the air. A muted radio
// gets only the frames that are meant for it. Unmute then gives it what it would have sensed.

// Mute stops a radio's carrier sense, and reports whether it could. It cannot while a PPDU may be on the
// air that began under other conditions. The radio must be unmuted before any Move, Fade, Impair or Mend.
func (a *Air) Mute(r *Radio) (muted bool) {
	if !r.Senses || a.now <= max(a.changedAt, r.tunedAt)+a.longest+1 {
		return false
	}
	r.stopSensing()
	return true
}

// Unmute tells a muted radio all that it would have sensed after a time, which is not before it
// was muted. It asks retell for each PPDU that has ended: if the radio has received that,
// retell must repeat the event and return true.
func (a *Air) Unmute(r *Radio, from radio.Time, retell func(*Transmission) bool) {
	past := make([]*task, 0, 32)
	for _, tx := range r.channel.Recent {
		if tx.noticed.at <= a.now && !tx.cancelled && (tx.End > from || r.hasLockedOn(tx)) {
			past = append(past, &tx.noticed)
		}
		if from < tx.End && tx.End <= a.now && !tx.cancelled {
			past = append(past, &tx.ends)
		}
	}
	slices.SortFunc(past, (*task).compare)

	r.startSensing()
	lock := r.lock
	for r.toldFrom = from + 1; len(past) > 0 && past[0].at <= from; past = past[1:] {
		a.recallStart(r, past[0].tx, from)
	}
	r.toldFrom = from
	a.assess(r, from)
	for _, t := range past {
		if t.kind == ppduIsNoticed {
			a.recallStart(r, t.tx, from)
			continue
		}
		a.recallEnd(r, t.tx, retell)
		t.tx.hearers = t.tx.hearers[:0]
	}
	r.lock = lock
}

// recallStart is notice for one radio. Its lock has been followed all along.
func (a *Air) recallStart(r *Radio, tx *Transmission, from radio.Time) {
	read := r.hasLockedOn(tx)
	if read {
		r.lock.on = tx.serial()
	}
	if tx.End <= from {
		return
	}
	link := a.Index.Link(tx.Sender, r)
	level := tx.levelAfter(link.Path)
	if !a.notices(r, tx, level) {
		return
	}
	c := a.coverageOf(tx, r)
	if !a.cfg.Channel.PreambleLock {
		others := a.overlapOf(tx, tx.Start, tx.noticed.at, r)
		read = a.looksFor(tx, r, level, c, others) && (a.levels.anyPreamble || a.detects(tx, link, c, others))
	}
	a.hear(tx, link, c, read && level >= r.tuning.Threshold, tx.noticed.at)
}

// recallEnd is end for one radio, which is the PPDU's only hearer if it has any.
func (a *Air) recallEnd(r *Radio, tx *Transmission, retell func(*Transmission) bool) {
	isRead := len(tx.hearers) > 0 && tx.hearers[0].read
	if len(tx.hearers) > 0 && !isRead {
		a.addEnergy(tx, tx.hearers[0].Link, a.coverageOf(tx, r), -1, tx.End)
	}
	received := retell(tx)
	if received || !isRead || !tx.IsSingleUser() {
		return
	}
	// One that was meant for the radio has been judged already.
	if !tx.isMeantFor(r) {
		rx := a.receptionOf(tx, a.overlapOf(tx, tx.Start, tx.End, r), tx.End)
		received = a.receive(rx, tx.hearers[0].Link, false)
	}
	if !received {
		a.tellGarbled(tx, &tx.hearers[0])
	}
}
