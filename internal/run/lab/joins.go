package lab

import (
	"time"

	"github.com/rs/zerolog"

	"github.com/axlab/axlab/medium/radio"
)

// joinsPerSecond is how many associations are logged as information in one emulated
// second. Thousands of stations may join at once, so the rest are for debugging.
const joinsPerSecond = 20

// joinLog logs associations and roams.
type joinLog struct {
	// inSecond counts the joins in an emulated second.
	second   time.Duration
	inSecond int
}

// note must come before the station's route is changed.
func (j *joinLog) note(l *Lab, station, ap radio.NodeID) {
	nodes := l.network.Nodes
	if station < 0 || int(station) >= len(nodes) {
		return
	}
	event := l.options.Log.WithLevel(j.level(l)).Str("station", nodes[station].Name).Str("ap", nodes[ap].Name).
		Stringer("at", l.clock()).Float64("rssi_dbm", float64(l.rssi(station, ap)))
	if last := l.downlinks[station]; last.hasJoined && last.now != ap {
		event.Str("from", nodes[last.now].Name).Msg("station roamed")
		return
	}
	event.Msg("station associated")
}

// level counts a join, and returns how to log it.
func (j *joinLog) level(l *Lab) zerolog.Level {
	if second := time.Duration(l.air.Now()).Truncate(time.Second); second != j.second {
		j.second, j.inSecond = second, 0
	}
	j.inSecond++
	if j.inSecond <= joinsPerSecond {
		return zerolog.InfoLevel
	}
	if j.inSecond == joinsPerSecond+1 {
		l.options.Log.Info().Msg("more stations join in this second; --log-level debug lists them all")
	}
	return zerolog.DebugLevel
}
