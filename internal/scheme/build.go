package scheme

import (
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// Build makes the node that cfg describes. It is a host.Builder.
func (s Set) Build(cfg *config.Node, restarts int) radio.Node {
	panic("the nodes are not written yet")
}
