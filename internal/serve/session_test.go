package serve

import (
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/run/nodeproc"
	"github.com/axlab/axlab/medium/radio"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func shortScenario(t *testing.T) *config.Scenario {
	s, err := scenario.Load("", []string{"duration=10ms", "speed=max", "processes=none"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestOnlyTheDefaultPortFallsBack(t *testing.T) {
	// If this fails, the port is taken already.
	if holder, err := net.Listen("tcp", DefaultListen); err == nil {
		defer holder.Close()
	}
	first, err := Start(shortScenario(t), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close()
	addr := strings.TrimPrefix(first.URL, "http://")
	if !strings.HasPrefix(addr, "127.0.0.1:") {
		t.Fatalf("URL %q is not on loopback", first.URL)
	}
	_, err = Start(shortScenario(t), Options{Listen: addr})
	if err == nil || !strings.Contains(err.Error(), "--listen") {
		t.Errorf("an address that was asked for and is taken gave %v", err)
	}
}

func TestTwoRunsCannotWriteOneCapture(t *testing.T) {
	path, link := filepath.Join(t.TempDir(), "run.pcapng"), filepath.Join(t.TempDir(), "link.pcapng")
	start := func(capture string) (*Session, error) {
		return Start(shortScenario(t), Options{Listen: ListenOff, CapturePath: capture})
	}
	first, err := start(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.Link(path, link); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{path, link} {
		if _, err := start(name); err == nil || !strings.Contains(err.Error(), "another axlab is writing") {
			t.Errorf("a second run into %s gives %v", name, err)
		}
	}
	first.Close()
	for _, name := range []string{path, os.DevNull, os.DevNull} {
		next, err := start(name)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		defer next.Close()
	}
}

func TestOldCaptureSurvivesAFailedStart(t *testing.T) {
	path, old := filepath.Join(t.TempDir(), "run.pcapng"), strings.Repeat("old ", 1<<18)
	if err := os.WriteFile(path, []byte(old), 0o600); err != nil {
		t.Fatal(err)
	}
	refused := errors.New("no fleet today")
	o := Options{
		Listen: "127.0.0.1:0", CapturePath: path, NewFleet: func(nodeproc.Options) (nodeproc.Fleet, error) {
			return nil, refused
		},
	}
	if _, err := Start(shortScenario(t), o); !errors.Is(err, refused) {
		t.Fatalf("got %v", err)
	}
	if text, _ := os.ReadFile(path); string(text) != old {
		t.Error("the old capture has changed")
	}

	o.NewFleet = nil
	s, err := Start(shortScenario(t), o)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if result, err := s.Run(t.Context()); err != nil || result.Triggers == 0 {
		t.Fatalf("got %+v, %v", result, err)
	}
	if text, _ := os.ReadFile(path); len(text) < 1000 || strings.Contains(string(text), "old old") {
		t.Error("the new capture has not replaced the old")
	}
}

// stepCounter counts how often the nodes are called.
type stepCounter struct {
	nodeproc.Fleet
	steps int
}

func (f *stepCounter) Step(now radio.Time, calls []*radio.Call) error {
	f.steps++
	return f.Fleet.Step(now, calls)
}

func TestAPausedRunThatNobodyWatchesLeavesItsNodesAsleep(t *testing.T) {
	stepsIn := func(pause time.Duration) int {
		var fleet stepCounter
		s, err := Start(shortScenario(t), Options{
			Listen: "127.0.0.1:0", Paused: true, NewFleet: func(o nodeproc.Options) (nodeproc.Fleet, error) {
				fleet.Fleet = nodeproc.NewLocal(o.Nodes, o.Build)
				return &fleet, nil
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		defer s.Close()
		ctx, stop := context.WithCancel(t.Context())
		go func() {
			defer stop()
			_ = s.Lab.Pause(ctx) // It returns once the run has begun.
			time.Sleep(pause)
		}()
		if _, err := s.Run(ctx); err != nil {
			t.Fatal(err)
		}
		return fleet.steps
	}
	// The charts may take one point of where the run stands.
	if brief, long := stepsIn(0), stepsIn(1700*time.Millisecond); brief == 0 || long > brief+1 {
		t.Errorf("the nodes were called %d times in a brief pause, and %d times in a long one", brief, long)
	}
}
