package scenario

import (
	"slices"
	"strings"

	"github.com/axlab/axlab/internal/input"
)

// imply lets what the user wrote win over a default or a base that would leave it without effect.
// A key changes only what was given further away: see tree.distance. So a file that contradicts
// itself stays as it is, and is warned about.
func (t tree) imply() {
	t.implyByProfile()
	if t.given("triggers") != nil {
		t.implies(t.given("duration"), "triggers", "0", isAnything)
	}
	t.implyModel()
	t.implies(t.given("reuse.obss_pd"), "reuse.scheme", "obss-pd", isAnything)
	t.implyKinds()
	t.implyTWT()
	for _, fault := range entriesOf(t.root.Child("faults")) {
		implyJammerPower(fault)
	}
}

// implyTWT has the stations whose service periods are given use them.
func (t tree) implyTWT() {
	for _, owner := range find(t.root, "stations.*", "groups.*", "nodes.*") {
		if twt := owner.Child("twt"); twt != nil {
			for _, cause := range twt.Children {
				t.implies(cause, input.Join(owner.key, "power_save"), "twt", isAnything)
			}
		}
	}
}

// implyByProfile suits the defaults to the PHY: 802.11a has no A-MPDUs or triggers, and flat has one
// rate and the nominal sizes of single frames.
func (t tree) implyByProfile() {
	switch profile := t.given("phy.profile"); word(profile) {
	case "ofdm":
		t.implies(profile, "access.aggregation", "1", isAnything)
		t.implies(profile, "access.scheme", "dcf", isNothing)
	case "flat":
		t.implies(profile, "access.aggregation", "1", isNothing)
		t.implies(profile, "phy.mcs", "7", isNothing)
	}
}

// implyModel begins with the keys that only one model has.
func (t tree) implyModel() {
	t.implies(t.given("channel.breakpoint"), "channel.model", "tgax", isAnything)
	t.implies(t.given("channel.exponent"), "channel.model", "log-distance", isAnything)
	for _, cause := range t.placingKeys() {
		t.implies(cause, "channel.model", "log-distance", func(model string) bool { return model == "ideal" })
	}
}

// placingKeys returns the values that mean nothing without path loss.
func (t tree) placingKeys() (keys []*input.Value) {
	patterns := []string{
		"channel.reference_loss", "channel.shadowing", "channel.losses", "area.width", "area.height", "walls",
		"aps.placement", "aps.height", "stations.placement", "stations.radius", "stations.height",
		"groups.*.placement", "groups.*.radius", "groups.*.height",
		"nodes.*.position", "nodes.*.waypoints", "nodes.*.track", "faults.*.position",
	}
	for _, v := range find(t.root, slices.Concat(patterns, dottedKeys(buildingType, "building"))...) {
		keys = append(keys, t.given(v.key))
	}
	for _, setting := range find(t.root, "faults.*.set.*") {
		if settingKey(setting.Text) == "position" {
			keys = append(keys, setting.Value)
		}
	}
	return keys
}

// trafficKey is a key of a traffic section, with the kinds that use it. It implies the first.
type trafficKey struct {
	name  string
	kinds []string
}

var trafficKeys = []trafficKey{
	{traceKey, []string{"trace"}},
	{"on", []string{"on-off"}},
	{"off", []string{"on-off"}},
	{"rate", []string{"poisson", "constant", "on-off"}},
}

func (k trafficKey) isIgnoredBy(kind string) bool { return !slices.Contains(k.kinds, kind) }

// trafficHeirs returns the traffic sections of groups and nodes, which inherit from the top-level one.
func trafficHeirs(root *input.Value) []keyedValue {
	return find(root, "groups.*.traffic.*", "nodes.*.traffic.*")
}

// implyKinds begins with the top-level section.
func (t tree) implyKinds() {
	heirs := trafficHeirs(t.root)
	kindIsUsers := !t.layerOf(t.given("traffic.kind")).isPreset
	for _, k := range trafficKeys {
		// Beside a kind that the user chose, the key may be there for an heir of another kind.
		usesKey := func(heir keyedValue) bool {
			return heir.Child(k.name) == nil && !k.isIgnoredBy(word(heir.Child("kind")))
		}
		if !kindIsUsers || !slices.ContainsFunc(heirs, usesKey) {
			t.implies(t.given("traffic."+k.name), "traffic.kind", k.kinds[0], k.isIgnoredBy)
		}
	}
	for _, heir := range heirs {
		t.implyOwnKind(heir)
	}
}

// implyOwnKind also lets a section's key win over a kind that it inherits from the same file.
func (t tree) implyOwnKind(heir keyedValue) {
	inherited := t.given("traffic.kind")
	for _, k := range trafficKeys {
		cause := t.given(input.Join(heir.key, k.name))
		inheritedStands := !k.isIgnoredBy(word(inherited)) || t.distance(inherited) < t.distance(cause)
		if heir.Child("kind") != nil || !inheritedStands {
			t.implies(cause, input.Join(heir.key, "kind"), k.kinds[0], k.isIgnoredBy)
		}
	}
}

// implies gives a key a value for the sake of cause, which may be nil. It does so if the key
// has not been given, or has been given further away with a value that is in the way.
func (t tree) implies(cause *input.Value, key, value string, isInTheWay func(word string) bool) {
	if cause == nil || !t.layerOf(cause).implies {
		return
	}
	present, exists := t.root.Find(key)
	if exists && (t.distance(present) <= t.distance(cause) || !isInTheWay(word(present))) {
		return
	}
	if t.root.Apply(key+"="+value) != nil {
		return // The decoder will refuse what stands in place of the section.
	}
	implied, _ := t.root.Find(key)
	implied.Origin = cause.Origin
}

// given returns the value of a dotted key, or nil if it is left out or empty.
func (t tree) given(key string) *input.Value {
	v, exists := t.root.Find(key)
	if !exists || v.IsBlank() || v.Shape == input.List && len(v.Children) == 0 {
		return nil
	}
	return v
}

// word returns a choice as the decoder will read it. It is empty for nil.
func word(v *input.Value) string {
	if v == nil {
		return ""
	}
	return strings.ToLower(strings.TrimSpace(v.OneLine()))
}

func isAnything(string) bool { return true }
func isNothing(string) bool  { return false }
