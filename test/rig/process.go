//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/axlab/axlab/internal/run/stats"
	"github.com/axlab/axlab/internal/serve/control"
)

// outcome is a finished run.
type outcome struct {
	stats.Result
	// peakMB is the most that its largest process held resident.
	peakMB float64
	// cpu is the user and system time of all its processes, in seconds.
	cpu float64
}

func (o *outcome) speed() float64 { return o.EmulatedSeconds / o.WallSeconds }

// process is a program that prints a result as JSON.
type process struct {
	cmd    *exec.Cmd
	stdout bytes.Buffer

	mu     sync.Mutex
	stderr []byte
}

func start(ctx context.Context, program string, args ...string) (*process, error) {
	forgetOwnPeak()
	p := &process{cmd: exec.CommandContext(ctx, program, args...)}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = &p.stdout, p, 10*time.Second
	return p, p.cmd.Start()
}

// forgetOwnPeak is needed as Linux counts a parent's peak of memory as its child's too.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	const resetPeak = "5"
	// Where this fails, the peak of a small run reads too high.
	_ = os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0)
}

// Write keeps the start of the log.
func (p *process) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.stderr) < 16<<10 {
		p.stderr = append(p.stderr, text...)
	}
	return len(text), nil
}

func (p *process) log() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return string(p.stderr)
}

func (p *process) wait() (*outcome, error) {
	o, err := p.waitUnread()
	if err != nil {
		return nil, err
	}
	return o, json.Unmarshal(p.stdout.Bytes(), &o.Result)
}

// waitUnread is wait for a program that prints something other than a result.
func (p *process) waitUnread() (*outcome, error) {
	if err := p.cmd.Wait(); err != nil {
		return nil, fmt.Errorf("%v: %w\n%s", p.cmd.Args, err, p.log())
	}
	state := p.cmd.ProcessState
	return &outcome{
		peakMB: float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024,
		cpu:    (state.UserTime() + state.SystemTime()).Seconds(),
	}, nil
}

func (p *process) interrupt() (*outcome, error) {
	if err := p.cmd.Process.Signal(os.Interrupt); err != nil {
		return nil, err
	}
	return p.wait()
}

var urlPattern = regexp.MustCompile(`http://127\.0\.0\.1:\d+`)

// client waits until the lab serves its API, and has begun to run.
func (p *process) client(ctx context.Context) (control.Client, error) {
	deadline := time.Now().Add(time.Minute)
	for ; time.Now().Before(deadline) && ctx.Err() == nil; time.Sleep(5 * time.Millisecond) {
		if url := urlPattern.FindString(p.log()); url != "" {
			client := control.Client{URL: url}
			_, err := client.Call(ctx, "POST", "resume", nil)
			return client, err
		}
	}
	return control.Client{}, errors.New("the lab did not start:\n" + p.log())
}

// children returns the ids of the processes that p has started.
func (p *process) children() (pids []int) {
	lists, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range lists {
		pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
		stat := statOf(pid)
		if stat != nil && stat[statParent] == strconv.Itoa(p.cmd.Process.Pid) && stat[statState] != "Z" {
			pids = append(pids, pid)
		}
	}
	return pids
}

// Fields of /proc/PID/stat, counted from the one after the name.
const (
	statState    = 0
	statParent   = 1
	statStarted  = 19
	statResident = 21
)

// statOf returns nil for a process that is gone.
func statOf(pid int) []string {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return nil
	}
	return strings.Fields(string(text[bytes.LastIndexByte(text, ')')+1:]))
}

func residentMB(pid int) float64 {
	stat := statOf(pid)
	if stat == nil {
		return 0
	}
	pages, _ := strconv.Atoi(stat[statResident])
	return float64(pages*os.Getpagesize()) / (1 << 20)
}

// cpuTime sums the time that the processes' threads have run, from the
// scheduler's own count: clock ticks are too coarse for an idle process.
func cpuTime(pids []int) (total time.Duration) {
	for _, pid := range pids {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))
		for _, path := range threads {
			var ran time.Duration
			if text, err := os.ReadFile(path); err == nil {
				_, _ = fmt.Sscan(string(text), &ran)
			}
			total += ran
		}
	}
	return total
}
