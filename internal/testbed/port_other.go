//go:build !linux

package testbed

import "github.com/axlab/axlab/internal/host"

// InheritedPort returns nil: only on Linux does a node have a TAP.
func InheritedPort() (host.Port, error) { return nil, nil }
