package scenario

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/axlab/axlab/internal/config"
)

var (
	durationType = reflect.TypeFor[time.Duration]()
	scenarioType = reflect.TypeFor[config.Scenario]()
	accessType   = reflect.TypeFor[config.Access]()
	downlinkType = reflect.TypeFor[config.Downlink]()
	groupType    = reflect.TypeFor[config.Group]()
	faultType    = reflect.TypeFor[config.Fault]()
)

// required lists the keys of list entries that have no default.
var required = map[reflect.Type][]string{
	groupType:                          {"name", "count"},
	faultType:                          {"kind"},
	reflect.TypeFor[config.Override](): {"name"},
	reflect.TypeFor[config.Waypoint](): {"at", "position"},
}

// notInherited lists the keys of `stations` that a group does not take over.
var notInherited = []string{"count", "active", "names"}

// key is what the tags of one struct field say.
type key struct {
	name, doc string
	index     []int
	typ       reflect.Type
	omitEmpty bool
	// min, max, enum and the words' values are in the key's own notation.
	min, max string
	enum     []string
	words    []word
	// inherit is the dotted key whose value is this key's default, if any.
	inherit string
	// preset is the default of an outside scheme's key.
	preset float64
}

// word stands for a special number.
type word struct{ name, value string }

var keyCache sync.Map // reflect.Type to []key

// keysOf returns a section's keys in order, with those of embedded structs.
// The caller must not change them.
func keysOf(t reflect.Type) []key {
	if cached, ok := keyCache.Load(t); ok {
		return cached.([]key)
	}
	var keys []key
	for field := range t.Fields() {
		switch {
		case field.Anonymous:
			for _, k := range keysOf(field.Type) {
				k.index = slices.Concat(field.Index, k.index)
				if from := field.Tag.Get("inherit"); from != "" && !slices.Contains(notInherited, k.name) {
					k.inherit = join(from, k.name)
				}
				keys = append(keys, k)
			}
		case field.Type.Kind() != reflect.Map: // Access.Extra is not a key itself.
			keys = append(keys, keyOf(field))
		}
	}
	keyCache.Store(t, keys)
	return keys
}

func keyOf(field reflect.StructField) key {
	k := key{doc: field.Tag.Get("doc"), index: field.Index, typ: field.Type, inherit: field.Tag.Get("inherit")}
	k.name, k.omitEmpty = strings.CutSuffix(field.Tag.Get("json"), ",omitempty")
	k.min, k.max, _ = strings.Cut(field.Tag.Get("range"), "..")
	isComma := func(r rune) bool { return r == ',' }
	k.enum = strings.FieldsFunc(field.Tag.Get("enum"), isComma)
	for _, pair := range strings.FieldsFunc(field.Tag.Get("words"), isComma) {
		name, value, _ := strings.Cut(pair, "=")
		k.words = append(k.words, word{name, value})
	}
	return k
}

func keyNames(keys []key) []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

// AccessKeys lists the built-in keys of the access section, which the keys of
// an outside scheme must not repeat.
func AccessKeys() []string { return keyNames(keysOf(accessType)) }

// lookUp returns the field of s that a dotted key without list indexes names.
func lookUp(s *config.Scenario, dotted string) reflect.Value {
	v := reflect.ValueOf(s).Elem()
	for name := range strings.SplitSeq(dotted, ".") {
		keys := keysOf(v.Type())
		v = v.FieldByIndex(keys[slices.IndexFunc(keys, func(k key) bool { return k.name == name })].index)
	}
	return v
}

// dottedKeys lists every key below a section, leaving out those inside lists.
func dottedKeys(t reflect.Type, prefix string) []string {
	var all []string
	for _, k := range keysOf(t) {
		all = append(all, join(prefix, k.name))
		if k.typ.Kind() == reflect.Struct {
			all = append(all, dottedKeys(k.typ, join(prefix, k.name))...)
		}
	}
	return all
}

// choices returns the words that may stand for a value of the key.
func (k key) choices() []string {
	choices := slices.Clone(k.enum)
	for _, w := range k.words {
		choices = append(choices, w.name)
	}
	return choices
}

// allowed describes the key's values, or each element's, which are of type t.
func (k key) allowed(t reflect.Type) string {
	if len(k.enum) > 0 {
		return oneOf(k.choices())
	}
	var text string
	switch {
	case t == durationType:
		text = "a time"
	case t.Kind() == reflect.Bool:
		text = "true or false"
	case t.Kind() == reflect.String:
		text = "text"
	case t.Kind() == reflect.Float64:
		text = "a number"
	case t.Kind() == reflect.Uint64:
		text = "a whole number from 0 to 2^64 - 1"
	default:
		text = "a whole number"
	}
	switch {
	case k.min == "":
	case k.min == k.max:
		text = k.min
	default:
		text += " from " + k.min + " to " + k.max
	}
	if len(k.words) > 0 {
		text += ", or " + oneOf(k.choices())
	}
	return text
}
