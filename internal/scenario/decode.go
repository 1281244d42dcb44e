package scenario

import (
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/scheme"
)

// decoder fills a scenario from a tree. It goes in the order of the struct's
// fields, so the top-level sections are complete before anything inherits them.
type decoder struct {
	scenario *config.Scenario
	schemes  scheme.Set
}

// section decodes v over what dst holds. A nil v leaves the defaults.
func (d *decoder) section(v *value, dst reflect.Value, path string) error {
	if v == nil {
		v = &value{}
	}
	t := dst.Type()
	keys := keysOf(t)
	var outside []key
	if t == accessType {
		outside = d.outsideKeys()
	}
	if err := checkNames(v, t, path, keys, outside); err != nil {
		return err
	}
	for _, k := range keys {
		field, given := dst.FieldByIndex(k.index), v.child(k.name)
		if given == nil && slices.Contains(required[t], k.name) {
			err := v.refuse(join(path, k.name), "is required")
			if k.typ.Kind() != reflect.Array {
				err.Allowed = k.allowed(k.typ)
			}
			return err
		}
		if field.Kind() == reflect.Pointer {
			if given == nil {
				continue
			}
			field.Set(reflect.New(k.typ.Elem()))
			field = field.Elem()
		}
		if k.inherit != "" {
			field.Set(lookUp(d.scenario, k.inherit))
		}
		if given != nil || field.Kind() == reflect.Struct {
			if err := d.value(given, field, d.withSchemes(t, k), join(path, k.name)); err != nil {
				return err
			}
		}
	}
	return d.extra(v, outside, path)
}

func (d *decoder) value(v *value, dst reflect.Value, k key, path string) error {
	switch dst.Kind() {
	case reflect.Struct:
		return d.section(v, dst, path)
	case reflect.Array:
		if v.shape != list || len(v.children) != dst.Len() {
			return v.refuse(path, "must be two numbers in brackets, such as [3, 4.5]")
		}
		return d.elements(v.children, dst, k, path)
	case reflect.Slice:
		entries := v.children
		switch {
		case v.shape == scalar && dst.Type().Elem().Kind() != reflect.Struct:
			entries = []*value{v}
		case v.shape == scalar || v.shape == section:
			return v.refuse(path, "must be a list, not %s; start each entry with \"- \", or put the list in brackets", v.describe())
		}
		dst.SetZero()
		dst.Grow(len(entries))
		dst.SetLen(len(entries))
		return d.elements(entries, dst, k, path)
	}
	return decodeScalar(v, dst, k, path)
}

func (d *decoder) elements(entries []*value, dst reflect.Value, k key, path string) error {
	for i, entry := range entries {
		dst.Index(i).Set(blankEntry(dst.Type().Elem()))
		if err := d.value(entry, dst.Index(i), k, join(path, i)); err != nil {
			return err
		}
	}
	return nil
}

// blankEntry returns the defaults of a list's entry, before it inherits any.
func blankEntry(t reflect.Type) reflect.Value {
	switch t {
	case faultType:
		return reflect.ValueOf(config.DefaultFault())
	case groupType:
		return reflect.ValueOf(config.Group{Stations: config.Stations{Active: config.Auto}})
	}
	return reflect.Zero(t)
}

func decodeScalar(v *value, dst reflect.Value, k key, path string) error {
	var refusal *Error
	switch {
	case v.shape == list || v.shape == section:
		refusal = v.refuse(path, "must be a single value, not %s", v.describe())
	case v.text == "" && dst.Kind() == reflect.String && (len(k.enum) == 0 || k.omitEmpty):
		dst.SetString("")
		return nil
	case v.text == "":
		refusal = v.refuse(path, "has no value")
	default:
		err := k.parse(v.text, dst)
		if err == nil {
			return nil
		}
		refusal = v.refuse(path, "%s %v", quote(v.text), err)
		if strings.ContainsFunc(v.text, unicode.IsLetter) {
			refusal.Nearest = nearest(v.text, k.choices())
		}
	}
	refusal.Allowed = k.allowed(dst.Type())
	return refusal
}

// withSchemes gives the keys that name a scheme their choices, which depend on
// the binary.
func (d *decoder) withSchemes(section reflect.Type, k key) key {
	switch {
	case section == accessType && k.name == "scheme":
		k.enum = d.schemes.AccessNames()
	case section == downlinkType && k.name == "scheduler":
		k.enum = d.schemes.SchedulerNames()
	case section == groupType && k.name == "scheme":
		k.enum = slices.DeleteFunc(d.schemes.AccessNames(), func(name string) bool { return !d.schemes.Contends(name) })
		k.omitEmpty = true
	}
	return k
}

func (d *decoder) outsideKeys() []key {
	var keys []key
	for _, s := range d.schemes {
		for _, k := range s.Keys {
			keys = append(keys, key{name: k.Name, min: formatNumber(k.Min), max: formatNumber(k.Max), preset: k.Default})
		}
	}
	return keys
}

// extra decodes the keys of outside schemes into Access.Extra.
func (d *decoder) extra(v *value, keys []key, path string) error {
	for _, k := range keys {
		x := k.preset
		if given := v.child(k.name); given != nil {
			if err := decodeScalar(given, reflect.ValueOf(&x).Elem(), k, join(path, k.name)); err != nil {
				return err
			}
		}
		if d.scenario.Access.Extra == nil {
			d.scenario.Access.Extra = map[string]float64{}
		}
		d.scenario.Access.Extra[k.name] = x
	}
	return nil
}

// checkNames refuses anything but a section whose keys are all known.
func checkNames(v *value, t reflect.Type, path string, keys, outside []key) error {
	known := func() []string { return append(keyNames(keys), keyNames(outside)...) }
	if v.shape == scalar || v.shape == list {
		err := v.refuse(path, "must hold lines of `key: value`, not %s", v.describe())
		if strings.Contains(v.text, ":") {
			err.Problem += "; a space must follow the colon"
		}
		err.Allowed = strings.Join(known(), ", ")
		return err
	}
	for _, child := range v.children {
		isChild := func(k key) bool { return k.name == child.name }
		if !slices.ContainsFunc(keys, isChild) && !slices.ContainsFunc(outside, isChild) {
			return unknownKey(child, t, path, known())
		}
	}
	return nil
}

func unknownKey(v *value, section reflect.Type, path string, known []string) *Error {
	err := v.refuse(join(path, shorten(v.name)), "unknown key")
	err.Allowed = strings.Join(known, ", ")
	everywhere := dottedKeys(scenarioType, "")
	elsewhere := slices.DeleteFunc(slices.Clone(everywhere), func(k string) bool {
		return k != v.name && !strings.HasSuffix(k, "."+v.name)
	})
	switch first, rest, dotted := strings.Cut(v.name, "."); {
	case dotted && slices.Contains(everywhere, join(path, v.name)):
		err.Problem += "; dots are for --set, and a file has `" + first + ":` with " + rest + " indented below it"
	case strings.Contains(v.name, ":"):
		err.Problem += "; a space must follow the colon"
	case v.name != "" && unicode.IsDigit(rune(v.name[0])):
		err.Problem += "; inside { }, a comma ends a value, so write numbers without commas"
	case len(elsewhere) > 0 && section != faultType:
		err.Nearest = oneOf(elsewhere)
	default:
		err.Nearest = nearest(v.name, known)
	}
	return err
}
