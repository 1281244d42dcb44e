package testbed

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"syscall"

	"github.com/rs/zerolog"
	"golang.org/x/sys/unix"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input/scenario"
)

// The daemon's descriptors. Its standard input is the tether: a pipe from Up's
// process, which ends the lab if it closes before Detach has written to it.
const (
	lockFD = 3 + iota
	reportFD
)

// report is the daemon's one message to Up.
type report struct {
	Error       string
	BadScenario *scenario.Error
}

// Started is a lab whose stations have all associated, and whose schedule waits for Begin.
// It takes itself down when this process ends, unless Detach is called.
type Started struct {
	*Record
	tether *os.File
	// running ends with the daemon.
	running context.Context
}

// Up makes a lab. It runs this program again with daemonArgs, which must lead
// to Serve. If it fails or ctx is done first, nothing is left of the lab.
func Up(
	ctx context.Context, lab string, s *config.Scenario, layout Layout, daemonArgs []string, log zerolog.Logger,
) (*Started, error) {
	if err := CheckName(lab); err != nil {
		return nil, err
	}
	nodes, err := layOut(lab, s, layout)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(checkCapabilities(), checkTUN()); err != nil {
		return nil, err
	}
	record := &Record{Name: lab, ID: rand.Text(), Scenario: s.Name, Subnets: layout.Subnets, Nodes: nodes}
	if err := record.checkLinuxStack(s); err != nil {
		return nil, err
	}
	started := &Started{Record: record}
	lock, err := started.claim()
	if err != nil {
		return nil, err
	}
	var reports *os.File
	if err = started.writeFiles(s); err == nil {
		reports, err = started.spawn(daemonArgs, lock)
	}
	lock.Close()
	if err == nil {
		err = started.await(ctx, reports)
	}
	if err != nil {
		_, downErr := started.Down(log)
		return nil, errors.Join(err, downErr)
	}
	return started, nil
}

// claim takes the lab's name and writes its record. Whoever holds the lock that
// it returns may change the lab.
func (r *Record) claim() (*os.File, error) {
	taken := fmt.Errorf("there is a lab called %s already; choose another --name, "+
		"or end it with 'axlab testbed down %[1]s'", r.Name)
	if err := os.MkdirAll(stateDir(), 0o755); err != nil {
		return nil, fmt.Errorf("no place for the lab's state (%s names another): %w", stateVariable, err)
	}
	if err := os.Mkdir(r.path(""), 0o755); errors.Is(err, fs.ErrExist) {
		return nil, taken
	} else if err != nil {
		return nil, err
	}
	lock, err := r.tryLock()
	if errors.Is(err, unix.EWOULDBLOCK) {
		return nil, taken
	} else if err != nil {
		return nil, err
	}
	for _, n := range r.Nodes {
		if _, statErr := os.Lstat(n.namespacePath()); statErr == nil {
			err = fmt.Errorf("there is a network namespace called %s already; choose another --name", n.Namespace)
			break
		}
	}
	if err == nil {
		err = r.save()
	}
	if err != nil {
		return nil, errors.Join(err, r.removeFolder(), lock.Close())
	}
	return lock, nil
}

func (r *Record) writeFiles(s *config.Scenario) error {
	// With all the servers in the scenario, a live fault can name any of them.
	whole := *s
	whole.Servers = nil
	for _, server := range r.Nodes[len(r.radios()):] {
		whole.Servers = append(whole.Servers, server.Name)
	}
	others, _ := os.ReadFile("/etc/hosts") // A system need not have one.
	return errors.Join(r.writeWPAFiles(s),
		os.WriteFile(r.path(scenarioFile), scenario.Marshal(&whole), 0o644),
		os.WriteFile(r.path(hostsFile), append(r.hosts(), others...), 0o644))
}

// spawn starts the daemon, which holds the lock from its first instant.
func (s *Started) spawn(args []string, lock *os.File) (reports *os.File, err error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	// The log may hold the control API's token.
	log, err := os.OpenFile(s.path(logFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	tethered, tether, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer tethered.Close()
	s.tether = tether
	reports, reporter, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer reporter.Close()
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.SysProcAttr = s.environment(), &syscall.SysProcAttr{Setsid: true}
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = tethered, log, log, []*os.File{lock, reporter}
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(err, reports.Close())
	}
	running, end := context.WithCancel(context.Background())
	s.running = running
	go func() {
		_ = cmd.Wait() // The outcome says how it went.
		end()
	}()
	return reports, nil
}

func (s *Started) await(ctx context.Context, reports *os.File) error {
	defer reports.Close()
	defer context.AfterFunc(ctx, func() { reports.Close() })()
	var r report
	switch err := json.NewDecoder(reports).Decode(&r); {
	case ctx.Err() != nil:
		return errors.New("interrupted before the lab was up")
	case err != nil:
		return fmt.Errorf("the lab's daemon ended before the lab was up\n%s", s.Log())
	case r.BadScenario != nil:
		return r.BadScenario
	case r.Error != "":
		return errors.New(r.Error)
	}
	return nil
}

// Log returns what the daemon and the nodes have logged so far.
func (r *Record) Log() []byte {
	text, _ := os.ReadFile(r.path(logFile)) // It is gone if the lab is.
	return text
}

// WhileRunning returns a context that ends with the lab's run, for whatever reason that does.
func (s *Started) WhileRunning(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	context.AfterFunc(s.running, cancel)
	return ctx, cancel
}

// Detach lets the lab outlive this process.
func (s *Started) Detach() error {
	_, err := s.tether.Write([]byte{1})
	return errors.Join(err, s.tether.Close())
}

// Down ends this lab, and never a later one of the same name.
func (s *Started) Down(log zerolog.Logger) (Outcome, error) {
	defer s.tether.Close()
	return down(s.Name, s.ID, log)
}
