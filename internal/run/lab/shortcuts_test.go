package lab_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/registry"
	"github.com/axlab/axlab/internal/run/lab"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/internal/testkit/labtest"
	"github.com/axlab/axlab/medium/radio"
)

// runPlainly runs a scenario on an exhaustive medium, with every node awake, sensing, and
// taking its events one by one.
func runPlainly(t *testing.T, name string, sets []string) *stats.Result {
	network, err := lab.Plan(labtest.Scenario(t, name, append(sets, "link.promises=false")...), nil)
	if err != nil {
		t.Fatal(err)
	}
	for i := range network.Nodes {
		network.Nodes[i].OnlyAnswers = false
	}
	// The wrapper keeps a node from being a driver.Skimmer.
	fleet := nodeproc.NewLocal(network.Nodes, func(cfg *config.Node, restarts int) radio.Node {
		return struct{ radio.Node }{registry.Set(nil).Build(cfg, restarts)}
	})
	return labtest.Finish(t, lab.New(network, fleet, lab.Options{Log: zerolog.Nop(), Exhaustive: true}))
}

// sameWithoutShortCuts returns a scenario's result, and fails where a plain run first differs from it.
func sameWithoutShortCuts(t *testing.T, name string, sets []string) *stats.Result {
	lines := func(r *stats.Result) []string {
		r.WallSeconds = 0
		text, err := json.MarshalIndent(r, "", "")
		if err != nil {
			t.Fatal(err)
		}
		return strings.Split(string(text), "\n")
	}
	result := labtest.Run(t, name, sets...)
	quick, plain := lines(result), lines(runPlainly(t, name, sets))
	for i := range min(len(quick), len(plain)) {
		if quick[i] != plain[i] {
			t.Fatalf("line %d of the result is %s with short cuts, and %s without", i+1, quick[i], plain[i])
		}
	}
	return result
}

func TestShortCutsChangeNothing(t *testing.T) {
	const scenarios = 200
	delivered := 0
	for seed := range uint64(scenarios) {
		name, sets := labtest.RandomCells(rand.New(rand.NewPCG(seed, 0)))
		if _, err := scenario.Load(name, sets, nil); err != nil {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Logf("%s %q", name, sets)
			quick := sameWithoutShortCuts(t, name, sets)
			if quick.Packets.Delivered > 0 {
				delivered++
			}
		})
	}
	if delivered < scenarios*3/4 {
		t.Errorf("of %d scenarios, only %d delivered anything", scenarios, delivered)
	}
}

// The idle cell's sleepers keep excerpts of the busy cell's long PPDUs, whose storage is used again.
func TestExcerptsChangeNothing(t *testing.T) {
	sets := []string{"aps.count=2", "area.width=60", "stations.active=1", "phy.bandwidth=80", "duration=500ms"}
	if r := sameWithoutShortCuts(t, "wifi6", sets); r.ThroughputMbps < 100 {
		t.Errorf("the goodput is only %v Mb/s", r.ThroughputMbps)
	}
}

// A live change can give an RTS to a station that has not been sensing.
func TestAStationThatOnlyAnswersSensesFromItsFirstRTS(t *testing.T) {
	network, err := lab.Plan(labtest.Scenario(t, "dual-cst", "duration=20ms", "reuse.scheme=legacy"), nil)
	if err != nil {
		t.Fatal(err)
	}
	aps, sensed := network.Scenario.APs.Count, map[radio.NodeID]bool{}
	for i := range aps {
		network.Nodes[i].Access.RTSCTS = true
	}
	build := func(cfg *config.Node, restarts int) radio.Node {
		return watchedNode{registry.Set(nil).Build(cfg, restarts), func(ev *radio.Event) {
			if !cfg.IsAP && ev.Kind.IsCarrierSense() {
				sensed[cfg.ID] = true
			}
		}}
	}
	r := labtest.Finish(t, lab.New(network, nodeproc.NewLocal(network.Nodes, build), lab.Options{Log: zerolog.Nop()}))
	for id := aps; id < len(r.Nodes); id++ {
		if r.Nodes[id].Delivered > 0 && !sensed[radio.NodeID(id)] {
			t.Errorf("%s has answered an RTS, and does not sense", r.Nodes[id].Name)
		}
	}
	if r.Packets.Delivered == 0 || len(sensed) == len(r.Nodes)-aps {
		t.Errorf("%d packets were delivered, and %d stations sensed", r.Packets.Delivered, len(sensed))
	}
}

type watchedNode struct {
	radio.Node
	see func(*radio.Event)
}

func (n watchedNode) Handle(ev *radio.Event, out *radio.Answer) radio.Time {
	n.see(ev)
	return n.Node.Handle(ev, out)
}
