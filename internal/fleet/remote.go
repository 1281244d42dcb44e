package fleet

import (
	"context"
	"errors"
	"net/netip"

	"github.com/axlab/axlab/internal/link"
	"github.com/axlab/axlab/medium/radio"
)

// Remote is a fleet of node processes.
type Remote struct{ Fleet }

// NewRemote binds the medium's socket and starts the children.
func NewRemote(Options) (*Remote, error) { return nil, errors.ErrUnsupported }

// Addr returns the address that the medium is bound to.
func (r *Remote) Addr() netip.AddrPort { return netip.AddrPort{} }

// PID returns the id of the child that hosts the node, or 0 if none does.
func (r *Remote) PID(node radio.NodeID) int { return 0 }

// Serve hosts nodes until the run ends, the medium is gone or ctx is done.
func Serve(ctx context.Context, o NodeOptions) error { return errors.ErrUnsupported }

// ChildKey returns the key that the parent handed to this process.
func ChildKey() (link.Key, bool) { return link.Key{}, false }
