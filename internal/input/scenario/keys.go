package scenario

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
)

var (
	scenarioType = reflect.TypeFor[config.Scenario]()
	accessType   = reflect.TypeFor[config.Access]()
	downlinkType = reflect.TypeFor[config.Downlink]()
	reuseType    = reflect.TypeFor[config.Reuse]()
	phyType      = reflect.TypeFor[config.PHY]()
	buildingType = reflect.TypeFor[config.Building]()
	groupType    = reflect.TypeFor[config.Group]()
	faultType    = reflect.TypeFor[config.Fault]()
	wallType     = reflect.TypeFor[config.Wall]()
	pointType    = reflect.TypeFor[config.Point]()
)

// required lists the keys of list entries that have no default.
var required = map[reflect.Type][]string{
	groupType:                          {"name", "count"},
	faultType:                          {"kind"},
	wallType:                           {"from", "to"},
	reflect.TypeFor[config.Override](): {"name"},
	reflect.TypeFor[config.Waypoint](): {"at", "position"},
}

// notInherited lists the keys of `stations` that a group does not take over.
var notInherited = []string{"count", "active", "names"}

// unitTypes gives the unit of each key whose Go type has one.
var unitTypes = map[reflect.Type]string{
	reflect.TypeFor[frames.DBm]():        "dBm",
	reflect.TypeFor[frames.Milliwatts](): "mW",
	reflect.TypeFor[frames.DB]():         "dB",
	reflect.TypeFor[frames.Bandwidth]():  "MHz",
	reflect.TypeFor[config.Metres]():     "m",
}

// completeKey adds what the tags of a section's key leave unsaid.
func completeKey(section reflect.Type, k input.Key) input.Key {
	k.Required = slices.Contains(required[section], k.Name)
	k.Unit = cmp.Or(k.Unit, unitTypes[element(k.Type)])
	if section == groupType && slices.Contains(notInherited, k.Name) {
		k.Inherit = ""
	}
	return k
}

// element returns the type of the single values in a pointer, a list or a point.
func element(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Array {
		t = t.Elem()
	}
	return t
}

// keysOf returns a section's keys in order.
func keysOf(section reflect.Type) []input.Key {
	keys := slices.Clone(input.KeysOf(section))
	for i, k := range keys {
		keys[i] = completeKey(section, k)
	}
	return keys
}

// allKeysOf adds the keys of the built-in schemes.
func allKeysOf(section reflect.Type) []input.Key {
	keys := keysOf(section)
	for _, k := range keysAddedTo(section, nil) {
		keys = append(keys, describeKey(k))
	}
	return keys
}

// IsTopLevelKey reports whether a scenario has a key or a section of that name.
func IsTopLevelKey(name string) bool {
	return slices.Contains(input.KeyNames(keysOf(scenarioType)), name)
}

// HasUnit reports whether a dotted key takes a number with a unit, such as
// metres. A time does not count.
func HasUnit(dotted string) bool {
	k := input.Key{Type: scenarioType}
	for _, name := range strings.FieldsFunc(dotted, func(r rune) bool { return strings.ContainsRune(".[]", r) }) {
		section := element(k.Type)
		if _, err := strconv.Atoi(name); err == nil || section.Kind() != reflect.Struct {
			continue // A list's index.
		}
		keys := allKeysOf(section)
		i := slices.Index(input.KeyNames(keys), name)
		if i < 0 {
			return false
		}
		k = keys[i]
	}
	return k.Unit != ""
}

// lookUp returns the field of s that a dotted key without list indexes names.
func lookUp(s *config.Scenario, dotted string) reflect.Value {
	return input.LookUp(reflect.ValueOf(s).Elem(), dotted)
}

// dottedKeys lists every key below a section, leaving out those inside lists.
func dottedKeys(section reflect.Type, prefix string) []string {
	var all []string
	for _, k := range allKeysOf(section) {
		all = append(all, input.Join(prefix, k.Name))
		if k.Type.Kind() == reflect.Struct {
			all = append(all, dottedKeys(k.Type, input.Join(prefix, k.Name))...)
		}
	}
	return all
}
