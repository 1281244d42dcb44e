package scenario

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
	"github.com/axlab/axlab/internal/registry"
)

func TestReferenceIsFresh(t *testing.T) {
	const path = "../../../docs/scenarios.md"
	const marker = "<!-- Generated from here on: go test ./internal/input/scenario -update -->\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, _, _ := strings.Cut(string(page), marker)
	out := bytes.NewBufferString(prose + marker)
	writeReference(out, reflect.ValueOf(config.Default()), "")
	if !*update && !bytes.Equal(page, out.Bytes()) {
		t.Error("the key reference is stale; run: go test ./internal/input/scenario -update")
	}
	rewrite(t, path, page, out.Bytes())
}

// writeReference writes a section's table, then those of the sections in it.
// around names the conditions of the section itself.
func writeReference(out *bytes.Buffer, defaults reflect.Value, path string, around ...string) {
	title := "`" + path + "`"
	if path == "" {
		title = "Top level"
	}
	fmt.Fprintf(out, "\n### %s\n\n| key | default | allowed | meaning | acts only with |\n", title)
	fmt.Fprintln(out, "| --- | --- | --- | --- | --- |")
	t := defaults.Type()
	var below []input.Key
	for _, k := range keysOf(t) {
		if element(k.Type).Kind() == reflect.Struct && k.Inherit == "" && k.Type.Kind() != reflect.Pointer {
			below = append(below, k)
		}
		if k.Doc != "" {
			needs := needsCell(slices.Concat(around, conditionNames(t.FieldByIndex(k.Index))))
			fmt.Fprintf(out, "| `%s` | %s | %s | %s | %s |\n",
				k.Name, defaultCell(defaults, k), allowedCell(t, k), k.Doc, needs)
		}
	}
	for _, k := range keysAddedTo(t, nil) {
		var needs []string
		for _, c := range schemeKeyConditions(k, nil) {
			needs = append(needs, c.needs)
		}
		standard := inline(encoder{}.value(reflect.ValueOf(registry.Typed(k, k.Default)), input.Key{}))
		fmt.Fprintf(out, "| `%s` | `%s` | %s | %s | %s |\n",
			k.Name, standard, Allowed(k), k.Doc, strings.Join(needs, "; "))
	}
	if t == faultType {
		fmt.Fprint(out, "\nEvery fault takes `at`, `for` and `kind`. "+
			"The other keys depend on the kind:\n\n| kind | needs | may have |\n| --- | --- | --- |\n")
		for _, kind := range tagged(faultType, "kind").Enum {
			fmt.Fprintf(out, "| `%s` | %s | %s |\n",
				kind, strings.Join(faultKinds[kind].needs, ", "), strings.Join(faultKinds[kind].may, ", "))
		}
	}
	for _, k := range below {
		if k.Type.Kind() == reflect.Slice {
			writeReference(out, blankEntry(k.Type.Elem()), input.Join(path, k.Name, "N"))
		} else {
			needs := conditionNames(t.FieldByIndex(k.Index))
			writeReference(out, defaults.FieldByIndex(k.Index), input.Join(path, k.Name), needs...)
		}
	}
}

// needsCell leaves out that entries of `nodes` replace a set's keys, which the page says once.
func needsCell(names []string) string {
	var needs []string
	for _, name := range names {
		if !strings.HasPrefix(name, "shared-") {
			needs = append(needs, conditions[name].needs)
		}
	}
	return strings.Join(needs, "; ")
}

func defaultCell(defaults reflect.Value, k input.Key) string {
	field := defaults.FieldByIndex(k.Index)
	switch {
	case k.Required:
		return "required"
	case k.Inherit != "":
		return "as `" + k.Inherit + "`"
	case defaults.Type() == scenarioType && k.Name == "name":
		return "the file's name"
	case defaults.Type() == phyType && k.Name == "mcs":
		return "`" + defaults.Interface().(config.PHY).RateControl + "`"
	case field.IsZero() && len(k.Words) == 0 &&
		(k.OmitEmpty || field.Kind() == reflect.String || field.Kind() == reflect.Slice):
		return ""
	}
	return "`" + inline(encoder{}.value(field, k)) + "`"
}

func allowedCell(section reflect.Type, k input.Key) string {
	t := element(k.Type)
	each := withSchemes(section, k, nil).Allowed(t)
	switch {
	case k.Repeats():
		return "the keys of `" + k.Inherit + "`, or a list of such sections"
	case t.Kind() == reflect.Struct && k.Inherit != "":
		return "the keys of `" + k.Inherit + "`"
	case t.Kind() == reflect.Struct:
		return "a list"
	case k.Type.Kind() == reflect.Slice:
		return "a list, each " + each
	case k.Type == pointType || k.Type == reflect.PointerTo(pointType):
		return "[x, y] or [x, y, z], each " + each
	case k.Type.Kind() == reflect.Array:
		return "[x, y], each " + each
	}
	return each
}

func tagged(section reflect.Type, name string) input.Key {
	keys := keysOf(section)
	return keys[slices.Index(input.KeyNames(keys), name)]
}

// The loader trusts the tags, so a mistake in one must fail here.
func TestTagsAreWellFormed(t *testing.T) {
	var check func(section reflect.Type)
	check = func(section reflect.Type) {
		for _, k := range keysOf(section) {
			each := element(k.Type)
			if k.Name == "" || k.Doc == "" && k.Type.Kind() != reflect.Struct {
				t.Errorf("%v: key %q lacks a name or a doc tag", section, k.Name)
			}
			if each.Kind() == reflect.Struct {
				check(each)
				continue
			}
			examples := k.Choices()
			if k.Min != "" {
				examples = append(examples, k.Min, k.Max)
			}
			for _, text := range examples {
				if err := k.Parse(text, reflect.New(each).Elem()); err != nil {
					t.Errorf("%v: %s: its own %q %v", section, k.Name, text, err)
				}
			}
		}
	}
	check(scenarioType)
	for _, kind := range tagged(faultType, "kind").Enum {
		if _, ok := faultKinds[kind]; !ok {
			t.Errorf("faultKinds lacks %s", kind)
		}
	}
}

// These hold for every value that the tags allow, which is why no rule checks them.
func TestRangesNeedNoRule(t *testing.T) {
	largest := func(section reflect.Type, name string) int {
		k := tagged(section, name)
		return int(input.Bound(k.Max, k.Type))
	}
	if lmt := 2 * largest(accessType, "antennas") * largest(accessType, "ra_rus"); lmt > frames.MaxLMT {
		t.Errorf("LMT can reach %d, beyond its field", lmt)
	}
	payload := largest(reflect.TypeFor[config.Traffic](), "payload")
	load := frames.Load{Kind: frames.KindData, Octets: frames.SubframeOctets(frames.DataOctets(true, payload))}
	phy := config.Default().PHY.Timing()
	for _, format := range []frames.Format{frames.NonHT, frames.HESU, frames.HEMU, frames.HETB} {
		if d := phy.Airtime(format, frames.FullRU(20), 0, load, 1); d > frames.MaxPPDUTime {
			t.Errorf("%v: the longest payload takes %v on the whole channel", format, d)
		}
	}
}

func inline(v *input.Value) string { return strings.TrimSpace(string(write(v))) }
