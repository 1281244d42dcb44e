package lab

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/medium/radio"
)

// liveCommands each bring a node a part of its live keys.
var liveCommands = [...]radio.CommandKind{radio.SetAccess, radio.SetLive}

// mostCommands bounds liveKeys.commands.
const mostCommands = 1024

// liveKeys is the one way in which settings change during a run, whether by a
// fault of kind set, the HTTP API or a controller.
type liveKeys struct {
	scenario.Live
	// sent says, for each node, which of liveCommands it has ever had.
	sent [][len(liveCommands)]bool
	// commands are shared by the nodes that get the same, so that each is encoded once.
	commands map[liveCommand]*radio.Detail
}

// liveCommand holds all that one of liveCommands depends on.
type liveCommand struct {
	kind      radio.CommandKind
	sections  *scenario.Sections
	power     frames.DBm
	ownWindow bool
	ownEDCA   bool
	// withoutRTS holds access.rts_cts back: see lateSensing.
	withoutRTS bool
}

func newLiveKeys(n *Network) liveKeys {
	return liveKeys{
		Live: scenario.NewLive(n.Scenario, n.schemes), sent: make([][len(liveCommands)]bool, len(n.Nodes)),
		commands: map[liveCommand]*radio.Detail{},
	}
}

// adopt takes what With or Without returns. Unless that is a refusal, it tells the
// nodes whatever is new for them, which they take at the next step. Its only
// errors are refusals, which change nothing.
func (l *Lab) adopt(next scenario.Live, refusal error) error {
	if refusal != nil {
		return refusal
	}
	type news struct{ node, command int }
	var due []news
	before := l.live.Live
	for id := range l.nodes {
		for i, kind := range liveCommands {
			if before.Node(id) != next.Node(id) && !bytes.Equal(
				l.liveCommand(kind, id, before).Command.Settings, l.liveCommand(kind, id, next).Command.Settings) {
				due = append(due, news{id, i})
			}
		}
	}
	if slices.ContainsFunc(due, func(n news) bool { return liveCommands[n.command] == radio.SetLive }) {
		if err := l.requireEdition2("a live change of power, reuse, downlink or one station's window"); err != nil {
			return err
		}
	}
	l.live.Live = next
	l.prepareForRTS(next)
	for _, n := range due {
		l.live.sent[n.node][n.command] = true
		l.post(radio.NodeID(n.node), l.liveCommand(liveCommands[n.command], n.node, next))
	}
	for id := range l.nodes {
		l.followOwnKeys(radio.NodeID(id), before.Node(id).OwnKeys)
	}
	return nil
}

// requireEdition2 refuses what a node of the first release would ignore.
func (l *Lab) requireEdition2(setting string) error {
	if remote, ok := l.fleet.(*nodeproc.Remote); ok {
		return remote.Require(config.Novelty{Edition: 2, Setting: setting})
	}
	return nil
}

// liveCommand returns the command of one kind that brings a node its keys.
func (l *Lab) liveCommand(kind radio.CommandKind, id int, live scenario.Live) *radio.Detail {
	keys, planned := live.Node(id), &l.network.Nodes[id]
	wanted := liveCommand{kind: kind, sections: keys.Sections}
	if kind == radio.SetLive {
		wanted.power = valueOr(keys.Power, planned.Power)
		wanted.ownWindow, wanted.ownEDCA = keys.OwnWindow && !planned.IsAP, keys.OwnEDCA && !planned.IsAP
	}
	wanted.withoutRTS = planned.IsAP && l.late.rtsFrom != radio.Never
	if known := l.live.commands[wanted]; known != nil {
		return known
	}
	var settings any = config.Live{
		Power: wanted.power, Downlink: keys.Downlink, Reuse: keys.Reuse,
		OwnWindow: wanted.ownWindow, OwnEDCA: wanted.ownEDCA,
	}
	if kind == radio.SetAccess {
		access := l.network.schemes.Resolve(keys.Access, l.network.Scenario)
		access.RTSCTS = access.RTSCTS && !wanted.withoutRTS
		settings = access
	}
	if len(l.live.commands) == mostCommands {
		clear(l.live.commands)
	}
	l.live.commands[wanted] = &radio.Detail{Command: radio.Command{Kind: kind, Settings: encode(settings)}}
	return l.live.commands[wanted]
}

func encode(settings any) []byte {
	text, err := json.Marshal(settings)
	if err != nil {
		panic(err) // Valid settings are finite numbers and texts.
	}
	return text
}

// followOwnKeys does the lab's part for those of a node's own keys that have changed.
func (l *Lab) followOwnKeys(id radio.NodeID, before scenario.OwnKeys) {
	now, planned := l.live.Node(int(id)).OwnKeys, &l.network.Nodes[id]
	if now.Position != before.Position {
		l.air.Move(id, valueOr(now.Position, l.network.Positions[id]))
	}
	if planned.IsAP {
		return
	}
	l.turnTraffic(id, valueOr(now.Active, planned.Member.Active))
	if l.powerOf(id) != valueOr(before.Power, planned.Power) {
		for ap := range l.network.aps() {
			l.commandStationPower(radio.NodeID(ap), id)
		}
	}
}

func valueOr[T any](value *T, otherwise T) T {
	if value == nil {
		return otherwise
	}
	return *value
}

// powerOf returns the most that a node may send at.
func (l *Lab) powerOf(id radio.NodeID) frames.DBm {
	return valueOr(l.live.Node(int(id)).Power, l.network.Nodes[id].Power)
}

// turnTraffic starts or stops a station's built-in traffic.
func (l *Lab) turnTraffic(station radio.NodeID, on bool) {
	n := &l.nodes[station]
	if n.active == on {
		return
	}
	n.active, n.setLive = on, true
	l.commandTraffic(station, station)
	for ap := 0; l.network.Nodes[station].Member.HasDownlink() && ap < len(l.network.aps()); ap++ {
		l.commandTraffic(radio.NodeID(ap), station)
	}
}

// commandStationPower tells an AP a station's power, by which it picks the MCS in a trigger.
func (l *Lab) commandStationPower(ap, station radio.NodeID) {
	if !l.network.schemes.Contends(l.network.Nodes[station].Access.Scheme) {
		l.command(ap, radio.Command{Kind: radio.StationPower, Station: station, Settings: encode(l.powerOf(station))})
	}
}

// resendLive tells a node that is back of the changes that it may have missed.
func (l *Lab) resendLive(id radio.NodeID) {
	if l.late.begun && l.network.Nodes[id].OnlyAnswers {
		l.command(id, radio.Command{Kind: radio.StartSensing})
	}
	for i, kind := range liveCommands {
		if l.live.sent[id][i] {
			l.post(id, l.liveCommand(kind, int(id), l.live.Live))
		}
	}
	if !l.network.Nodes[id].IsAP {
		return
	}
	for station := len(l.network.aps()); station < len(l.nodes); station++ {
		if l.live.sent[station][slices.Index(liveCommands[:], radio.SetLive)] {
			l.commandStationPower(id, radio.NodeID(station))
		}
	}
}

// turnSetFault begins or ends a fault of kind set. The scenario's own were checked
// together, but a live change can have left no room for one.
func (l *Lab) turnSetFault(f *fault, on bool) {
	var err error
	outcome := "it changes nothing"
	if on {
		err = l.adopt(l.live.With(f.ID, f.Spec.Change()))
	} else {
		outcome = "its values stay"
		err = l.adopt(l.live.Without(f.ID))
	}
	if err != nil {
		l.options.Log.Warn().Int("fault", f.ID).Msgf("%v; so %s", err, outcome)
	}
}

// admitSetFault says why a fault of kind set cannot be played. It lets other kinds pass.
func (l *Lab) admitSetFault(spec config.Fault) error {
	if spec.Kind != "set" {
		return nil
	}
	if _, err := l.live.With(scenario.ForGood, spec.Change()); err != nil {
		return err
	}
	return l.requireEdition2(setFaults)
}

// allowForSetFaults keeps nodes out that could not follow the scenario's faults of kind set.
func (l *Lab) allowForSetFaults() error {
	if slices.ContainsFunc(l.network.Scenario.Faults, func(f config.Fault) bool { return f.Kind == "set" }) {
		return l.requireEdition2(setFaults)
	}
	return nil
}

const setFaults = "a fault of kind set"
