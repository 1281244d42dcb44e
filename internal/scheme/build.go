package scheme

import (
	"github.com/axlab/axlab/ap"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
	"github.com/axlab/axlab/sta"
)

// Build makes the node that cfg describes. It is a host.Builder.
func (s Set) Build(cfg *config.Node, restarts int) radio.Node {
	access := s.Find(cfg.Access.Scheme)
	backoff := s.Backoff(cfg.Access.Scheme, cfg.Access.Extra)
	if !cfg.IsAP {
		return sta.New(cfg, restarts, access.Station, backoff)
	}
	return ap.New(cfg, restarts, ap.Schemes{Backoff: backoff, Trigger: access.Trigger, Scheduler: s.Find(cfg.Downlink.Scheduler).Scheduler})
}
