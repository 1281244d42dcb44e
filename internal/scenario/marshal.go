package scenario

import (
	"bytes"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/axlab/axlab/internal/config"
)

// Marshal writes a valid scenario as YAML, with every default filled in. Parse
// reads it back to an equal scenario, provided that it is within the limits on
// a scenario's text.
func Marshal(s *config.Scenario) []byte {
	var out bytes.Buffer
	writeSection(&out, encoder{scenario: s}.section(reflect.ValueOf(s).Elem()), "", "")
	return out.Bytes()
}

// encoder turns a scenario back into a tree.
type encoder struct {
	scenario *config.Scenario
	// omitInherited leaves out what equals the value that it would inherit.
	omitInherited bool
}

func (e encoder) section(src reflect.Value) *value {
	v := &value{shape: section}
	for _, k := range keysOf(src.Type()) {
		field := src.FieldByIndex(k.index)
		if k.omitEmpty && field.IsZero() || src.Type() == faultType && !faultTakes(src.Interface().(config.Fault).Kind, k.name) {
			continue
		}
		child := e.value(reflect.Indirect(field), k)
		child.name = k.name
		if e.omitInherited && k.inherit != "" {
			parent := e.value(lookUp(e.scenario, k.inherit), k)
			if child.shape == scalar && child.text == parent.text {
				continue
			}
			child.children = slices.DeleteFunc(child.children, func(c *value) bool {
				return reflect.DeepEqual(c, parent.child(c.name))
			})
		}
		v.children = append(v.children, child)
	}
	if src.Type() == accessType {
		extra := e.scenario.Access.Extra
		for _, name := range slices.Sorted(maps.Keys(extra)) {
			v.children = append(v.children, &value{shape: scalar, name: name, text: formatNumber(extra[name])})
		}
	}
	return v
}

func (e encoder) value(src reflect.Value, k key) *value {
	switch src.Kind() {
	case reflect.Struct:
		return e.section(src)
	case reflect.Slice, reflect.Array:
		v := &value{shape: list}
		for i := range src.Len() {
			v.children = append(v.children, e.value(src.Index(i), k))
		}
		return v
	}
	return &value{shape: scalar, text: k.format(src), isText: src.Kind() == reflect.String}
}

// writeSection starts its first line with lead, and the others with indent.
func writeSection(out *bytes.Buffer, v *value, lead, indent string) {
	for _, child := range v.children {
		out.WriteString(lead + quoteIfNeeded(child.name) + ":")
		lead = indent
		switch {
		case child.shape == section:
			out.WriteString("\n")
			writeSection(out, child, indent+"  ", indent+"  ")
		case len(child.children) > 0 && child.children[0].shape == section:
			out.WriteString("\n")
			for _, entry := range child.children {
				writeSection(out, entry, indent+"  - ", indent+"    ")
			}
		default:
			out.WriteString(" " + inline(child) + "\n")
		}
	}
}

var bareText = lazyPattern(`^[A-Za-z][A-Za-z0-9_-]*$`)

// inline writes a scalar, or a list of scalars.
func inline(v *value) string {
	if v.shape == list {
		entries := make([]string, len(v.children))
		for i, child := range v.children {
			entries[i] = inline(child)
		}
		return "[" + strings.Join(entries, ", ") + "]"
	}
	if v.isText {
		return quoteIfNeeded(v.text)
	}
	return v.text
}

// quoteIfNeeded also quotes the words that YAML 1.1 readers take as booleans.
func quoteIfNeeded(text string) string {
	reserved := []string{"null", "true", "false", "yes", "no", "on", "off"}
	if !bareText().MatchString(text) || slices.Contains(reserved, strings.ToLower(text)) {
		return strconv.Quote(text)
	}
	return text
}
