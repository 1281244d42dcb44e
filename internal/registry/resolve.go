package registry

import (
	"slices"

	"github.com/axlab/axlab/internal/config"
)

// Resolve works out the access keys that depend on the scheme and on the whole scenario.
func (set Set) Resolve(access config.Access, s *config.Scenario) config.Access {
	if access.UnassociatedRUs == config.Auto {
		access.UnassociatedRUs = 0
		joinsLater := func(g config.Group) bool { return !g.Associated }
		if access.RARUs > 1 && slices.ContainsFunc(s.AllGroups(), joinsLater) {
			access.UnassociatedRUs = 1
		}
	}
	if !set.Contends(access.Scheme) && !set.RandomAccess(access.Scheme) {
		access.UnassociatedRUs = 0
	}
	return access
}
