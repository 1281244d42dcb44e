//go:build linux

package e2e

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// lasting is a small lab that outlasts its test.
var lasting = []string{"--set", "stations.count=3", "--set", "duration=10m", "--set", "traffic.kind=poisson", "--set", "traffic.rate=50"}

// running reports whether a process exists and is no zombie, and its parent.
func running(pid int) (parent int, ok bool) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0, false
	}
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	parent, _ = strconv.Atoi(fields[1])
	return parent, fields[0] != "Z"
}

// children returns the ids of a run's node processes, by the names they host.
func (p *program) children() map[string]int {
	found := map[string]int{}
	paths, _ := filepath.Glob("/proc/[0-9]*")
	for _, path := range paths {
		pid, _ := strconv.Atoi(filepath.Base(path))
		if parent, ok := running(pid); ok && parent == p.cmd.Process.Pid {
			line, _ := os.ReadFile(path + "/cmdline")
			args := strings.Split(string(line), "\x00")
			if i := slices.Index(args, "--name"); i >= 0 {
				found[args[i+1]] = pid
			}
		}
	}
	return found
}

func (p *program) signalChild(name string, signal syscall.Signal) {
	p.t.Helper()
	pid, ok := p.children()[name]
	if !ok {
		p.t.Fatalf("no process hosts %s", name)
	}
	if err := syscall.Kill(pid, signal); err != nil {
		p.t.Fatal(err)
	}
}

func awaitGone(t *testing.T, pids map[string]int) {
	t.Helper()
	if len(pids) == 0 {
		t.Fatal("there were no processes to watch")
	}
	for name, pid := range pids {
		eventually(t, "the end of "+name, func() bool {
			_, ok := running(pid)
			return !ok
		})
	}
}

// metric adds up the samples of a metric that have the given label.
func (p *program) metric(name, label string) (sum float64) {
	p.t.Helper()
	response, err := http.Get(p.url() + "/metrics")
	if err != nil {
		p.t.Fatal(err)
	}
	defer response.Body.Close()
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		if line := lines.Text(); strings.HasPrefix(line, name+"{") && strings.Contains(line, label) {
			value, _ := strconv.ParseFloat(line[strings.LastIndexByte(line, ' ')+1:], 64)
			sum += value
		}
	}
	return sum
}

// awaitDeliveries waits until each station has got more packets through.
func (p *program) awaitDeliveries(stations ...string) {
	p.t.Helper()
	for _, name := range stations {
		delivered := func() float64 {
			return p.metric("axlab_station_delivered_packets_total", fmt.Sprintf("station=%q", name))
		}
		before := delivered()
		eventually(p.t, "packets from "+name, func() bool { return delivered() >= before+3 })
	}
}

func (p *program) expectLost(want ...string) {
	p.t.Helper()
	p.signal(os.Interrupt)
	if r := p.result(); !slices.Equal(r.LostNodes, want) || r.Repeatable != (len(want) == 0) {
		p.t.Errorf("lost %q, want %q; repeatable is %v", r.LostNodes, want, r.Repeatable)
	}
}

func startRun(t *testing.T, args ...string) *program {
	t.Helper()
	lab := startLab(t, slices.Concat([]string{"run"}, lasting, args)...)
	lab.awaitDeliveries("sta1")
	return lab
}

// startMedium returns a running lab, its address and its hand-started nodes.
func startMedium(t *testing.T) (lab *program, addr string, nodes map[string]*program) {
	t.Helper()
	lab = startLab(t, slices.Concat([]string{"medium", "--bind", "127.0.0.1:0"}, lasting)...)
	addr = lab.awaitLog(`--medium (\S+)`)
	nodes = map[string]*program{
		"ap1":    start(t, "ap", "--medium", addr, "--name", "ap1"),
		"sta1":   start(t, "sta", "--medium", addr, "--name", "sta1"),
		"others": start(t, "sta", "--medium", addr, "--name", "sta2,sta3"),
	}
	lab.awaitDeliveries("sta1")
	return lab, addr, nodes
}

func TestAKilledStationIsNamedAndTheOthersGoOn(t *testing.T) {
	t.Parallel()
	lab := startRun(t, "--set", "node_timeout=1h")
	children := lab.children()
	lab.signalChild("sta2", syscall.SIGKILL)
	lab.awaitLog(`node lost.*sta2`)
	lab.awaitDeliveries("sta1", "sta3")
	lab.expectLost("sta2")
	awaitGone(t, children)
}

func TestAFrozenStationIsNamedAndRejoins(t *testing.T) {
	t.Parallel()
	lab := startRun(t)
	lab.signalChild("sta2", syscall.SIGSTOP)
	lab.awaitLog(`node lost.*sta2`)
	lab.awaitDeliveries("sta1", "sta3")
	lab.signalChild("sta2", syscall.SIGCONT)
	lab.awaitLog(`node rejoined.*sta2`)
	lab.awaitDeliveries("sta2")
	lab.expectLost("sta2")
}

func TestAKilledStationCanBeStartedAgainByHand(t *testing.T) {
	t.Parallel()
	lab, addr, nodes := startMedium(t)
	nodes["sta1"].signal(os.Kill)
	nodes["sta1"].wait()
	nodes["sta1"] = start(t, "sta", "--medium", addr, "--name", "sta1")
	lab.awaitLog(`(?s)node lost[^\n]*sta1.*node rejoined[^\n]*sta1`)
	lab.awaitDeliveries("sta1", "sta2")
	lab.expectLost("sta1")
	for name, node := range nodes {
		if status := node.wait(); status != 0 {
			t.Errorf("%s ended with status %d", name, status)
		}
	}
}

func TestAStoppedRunLosesNoNode(t *testing.T) {
	t.Parallel()
	lab := startRun(t)
	lab.signal(syscall.SIGSTOP)
	time.Sleep(4 * time.Second)
	lab.signal(syscall.SIGCONT)
	lab.awaitDeliveries("sta1", "sta2", "sta3")
	lab.expectLost()
}

func TestChildrenDieWithTheirParent(t *testing.T) {
	t.Parallel()
	lab := startRun(t, "--set", "node_timeout=1h")
	children := lab.children()
	lab.signalChild("sta2", syscall.SIGSTOP)
	lab.signal(os.Kill)
	awaitGone(t, children)
}

func TestHandStartedNodesExitWhenTheMediumIsKilled(t *testing.T) {
	t.Parallel()
	lab, _, nodes := startMedium(t)
	lab.signal(os.Kill)
	for _, node := range nodes {
		node.expectFailure("the medium is gone: nothing came from 127.0.0.1:", " for 3s")
	}
}

func (p *program) expectFailure(parts ...string) {
	p.t.Helper()
	status := p.wait()
	for _, part := range parts {
		if status != 1 || !strings.Contains(p.stderr.String(), part) {
			p.t.Errorf("%v ended with status %d, want 1 and %q", p.cmd.Args, status, part)
		}
	}
}

// otherVersion relays one node's datagrams, and makes each side look to the
// other like another version of the link.
func otherVersion(t *testing.T, medium string) string {
	relay, err := net.ListenPacket("udp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { relay.Close() })
	far, err := net.ResolveUDPAddr("udp4", medium)
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		var node net.Addr
		for datagram := make([]byte, 1500); ; {
			n, from, err := relay.ReadFrom(datagram)
			if err != nil {
				return
			}
			if datagram[2] = 99; from.String() == medium {
				relay.WriteTo(datagram[:n], node)
			} else {
				node = from
				relay.WriteTo(datagram[:n], far)
			}
		}
	}()
	return relay.LocalAddr().String()
}

func TestRefusedNodesAreToldWhy(t *testing.T) {
	t.Parallel()
	lab, addr, _ := startMedium(t)
	otherKey := filepath.Join(t.TempDir(), "key")
	start(t, "sta", "--medium", addr, "--name", "sta1", "--key-file", otherKey).expectFailure("wrong key")
	start(t, "sta", "--medium", otherVersion(t, addr), "--name", "sta1").expectFailure("wrong link version", "version 99")
	start(t, "sta", "--medium", addr, "--name", "sta1").expectFailure("duplicate name: sta1")
	start(t, "sta", "--medium", addr, "--name", "sta9").expectFailure(`unknown name "sta9"`)
	lab.awaitDeliveries("sta1")
	lab.expectLost()
	if rejects := lab.result().Link.Rejects; rejects["key"] == 0 || rejects["version"] == 0 {
		t.Errorf("rejects are %v", rejects)
	}
}
