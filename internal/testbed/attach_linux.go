package testbed

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"
)

// Attachment says which namespace is to get a node's interface, and how.
type Attachment struct {
	// Namespace is a name as `ip netns` knows it, or an absolute path. If it is
	// empty, the namespace is that of the process PID.
	Namespace string
	PID       int
	// Interface is the interface's name there, if not the usual one.
	Interface string
	// Unaddressed leaves the node's addresses out.
	Unaddressed bool
}

func (a Attachment) String() string {
	if a.Namespace == "" {
		return fmt.Sprintf("the namespace of process %d", a.PID)
	}
	return "namespace " + a.Namespace
}

func (a Attachment) open() (netns.NsHandle, error) {
	path := a.Namespace
	switch {
	case path == "":
		path = fmt.Sprintf("/proc/%d/ns/net", a.PID)
	case !filepath.IsAbs(path) && strings.Contains(path, "/"):
		return netns.None(), fmt.Errorf("%q is neither a namespace's name nor an absolute path", path)
	case !filepath.IsAbs(path):
		path = filepath.Join(namespaceDir, path)
	}
	ns, err := openMounted(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return ns, fmt.Errorf("cannot find %v", a)
	case errors.Is(err, errUnmounted):
		return ns, fmt.Errorf("%s is not a network namespace", path)
	}
	return ns, err
}

// borrowerPath is where the namespace that has a node's interface is mounted.
// That keeps it, and so the interface, in being when its container ends.
//
// The mount is made before the interface leaves and removed after it is back,
// so whenever a command is killed, the interface is either there or at home.
func (r *Record) borrowerPath(n *Node) string { return r.path(n.Name + ".netns") }

// Attach gives a node's interface to a namespace, from wherever it is now. If
// that fails, the interface is left where it was, or else in the node's own.
func Attach(lab, node string, a Attachment) (*Node, error) {
	r, unlock, err := loadRunning(lab)
	if err != nil {
		return nil, err
	}
	defer unlock()
	n, err := r.node(node)
	if err != nil {
		return nil, err
	}
	if n.Linux {
		return nil, fmt.Errorf("%s is on the Linux stack, and keeps its radio; use 'axlab testbed exec'", node)
	}
	target, err := a.open()
	if err != nil {
		return nil, err
	}
	defer target.Close()
	home, err := r.openNamespace(n)
	if err != nil {
		return nil, fmt.Errorf("cannot use namespace %s: %w", n.Namespace, err)
	}
	defer home.Close()
	a.Interface = cmp.Or(a.Interface, n.interfaceName())
	if err := within(target, func() error { return r.checkNameIsFree(n, a) }); err != nil {
		return nil, err
	}
	if err := r.takeBack(n, home); err != nil || target.Equal(home) {
		return n, err
	}
	if err := r.lend(n, home, target, a); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot attach %s: %w", n.Name, err), r.takeBack(n, home))
	}
	return n, nil
}

// loadRunning returns the record of a lab that is up. No other attach or down
// changes the lab before unlock.
func loadRunning(lab string) (r *Record, unlock func(), err error) {
	r, err = Load(lab)
	if err != nil {
		return nil, nil, err
	}
	if err := checkCapabilities(); err != nil {
		return nil, nil, err
	}
	unlock, err = r.lockAttachments()
	if err != nil {
		return nil, nil, err
	}
	r, err = Load(lab)
	if err != nil {
		unlock()
		return nil, nil, err
	}
	if state := r.Status().State; state != "running" && state != "paused" {
		unlock()
		return nil, nil, fmt.Errorf("lab %s is %s, and not running", lab, state)
	}
	return r, unlock, nil
}

// lockAttachments locks the lab's folder, as its daemon holds the lock file.
func (r *Record) lockAttachments() (unlock func(), err error) { return lockFolder(r.path("")) }

// lockFolder waits until no other process has the folder locked.
func lockFolder(path string) (unlock func(), err error) {
	lock := flock.New(path, flock.SetFlag(os.O_RDONLY))
	return func() { lock.Close() }, lock.Lock()
}

func (r *Record) checkNameIsFree(n *Node, a Attachment) error {
	link, err := netlink.LinkByName(a.Interface)
	if err == nil && link.Attrs().Alias != r.interfaceAlias(n) {
		return fmt.Errorf("%v has an interface called %s already; choose another name with --interface", a, a.Interface)
	}
	return nil
}

func (r *Record) lend(n *Node, home, target netns.NsHandle, a Attachment) error {
	n.Attached = a.String()
	if err := r.save(); err != nil {
		return err
	}
	if err := within(target, func() error { return mountNamespace(r.borrowerPath(n)) }); err != nil {
		return err
	}
	if err := within(home, func() error { return r.moveInterface(n, target) }); err != nil {
		return err
	}
	return within(target, func() error {
		if _, err := r.renameInterface(n, a.Interface); err != nil {
			return err
		}
		_, err := r.configure(n, !a.Unaddressed)
		return err
	})
}

// takeBack undoes lend, however far that got.
func (r *Record) takeBack(n *Node, home netns.NsHandle) error {
	if n.Attached == "" {
		return nil
	}
	err := r.releaseBorrower(n, func() error { return r.moveInterface(n, home) })
	if err == nil {
		err = within(home, func() error {
			// Going down clears the routes of an interface that never left.
			link, err := r.renameInterface(n, n.interfaceName())
			if err != nil {
				return err
			}
			return errors.Join(flushAddresses(link), r.configureAtHome(n))
		})
	}
	if err != nil {
		return fmt.Errorf("cannot take %s back from %s: %w", n.Name, n.Attached, err)
	}
	n.Attached = ""
	return r.save()
}

// releaseBorrower calls last in the namespace that the node's interface was
// lent to, if there is one, and then lets go of that.
func (r *Record) releaseBorrower(n *Node, last func() error) error {
	path := r.borrowerPath(n)
	borrower, err := openMounted(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case errors.Is(err, errUnmounted):
		return os.Remove(path)
	case err != nil:
		return err
	}
	defer borrower.Close()
	if err := within(borrower, last); err != nil && !errors.Is(err, errNoInterface) {
		return err
	}
	return unmountNamespace(path)
}

// removeLentInterface takes the node's interface out of another's namespace for good.
func (r *Record) removeLentInterface(n *Node) error {
	return r.releaseBorrower(n, func() error {
		link, err := r.findInterface(n)
		if err == nil {
			err = netlink.LinkDel(link)
		}
		if errors.Is(err, unix.ENODEV) {
			return nil // The kernel was already removing it, as the daemon has ended.
		}
		return err
	})
}

// moveInterface takes the node's interface out of the calling thread's
// namespace, under a name that nothing has on either side.
func (r *Record) moveInterface(n *Node, to netns.NsHandle) error {
	link, err := r.renameInterface(n, "ax"+strings.ReplaceAll(n.MAC, ":", ""))
	if err != nil {
		return err
	}
	return netlink.LinkSetNsFd(link, int(to))
}

// renameInterface leaves the interface down.
func (r *Record) renameInterface(n *Node, name string) (netlink.Link, error) {
	link, err := r.findInterface(n)
	if err != nil {
		return nil, err
	}
	return link, errors.Join(netlink.LinkSetDown(link), netlink.LinkSetName(link, name))
}

func flushAddresses(link netlink.Link) error {
	addresses, err := netlink.AddrList(link, netlink.FAMILY_V4)
	for _, address := range addresses {
		_ = netlink.AddrDel(link, &address) // A secondary address goes with its primary.
	}
	return err
}
