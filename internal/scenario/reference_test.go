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
)

func TestReferenceIsFresh(t *testing.T) {
	const path, marker = "../../docs/scenarios.md", "<!-- Generated from here on: go test ./internal/scenario -update -->\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, _, _ := strings.Cut(string(page), marker)
	out := bytes.NewBufferString(prose + marker)
	writeReference(out, reflect.ValueOf(config.Default()), "")
	if !*update && !bytes.Equal(page, out.Bytes()) {
		t.Error("the key reference is stale; run: go test ./internal/scenario -update")
	}
	rewrite(t, path, page, out.Bytes())
}

func element(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Array {
		t = t.Elem()
	}
	return t
}

// writeReference writes a section's table, then those of the sections in it.
func writeReference(out *bytes.Buffer, defaults reflect.Value, path string) {
	title := "`" + path + "`"
	if path == "" {
		title = "Top level"
	}
	fmt.Fprintf(out, "\n### %s\n\n| key | default | allowed | meaning |\n| --- | --- | --- | --- |\n", title)
	t := defaults.Type()
	var below []key
	for _, k := range keysOf(t) {
		if element(k.typ).Kind() == reflect.Struct && k.inherit == "" {
			below = append(below, k)
		}
		if k.doc != "" {
			fmt.Fprintf(out, "| `%s` | %s | %s | %s |\n", k.name, defaultCell(defaults, k), allowedCell(t, k), k.doc)
		}
	}
	if t == faultType {
		fmt.Fprint(out, "\nEvery fault takes `at`, `for` and `kind`. The other keys depend on the kind:\n\n| kind | needs | may have |\n| --- | --- | --- |\n")
		for _, kind := range tagged(faultType, "kind").enum {
			fmt.Fprintf(out, "| `%s` | %s | %s |\n", kind, strings.Join(faultKinds[kind].needs, ", "), strings.Join(faultKinds[kind].may, ", "))
		}
	}
	for _, k := range below {
		if k.typ.Kind() == reflect.Slice {
			writeReference(out, blankEntry(k.typ.Elem()), join(join(path, k.name), "N"))
		} else {
			writeReference(out, defaults.FieldByIndex(k.index), join(path, k.name))
		}
	}
}

func defaultCell(defaults reflect.Value, k key) string {
	field := defaults.FieldByIndex(k.index)
	switch {
	case slices.Contains(required[defaults.Type()], k.name):
		return "required"
	case k.inherit != "":
		return "as `" + k.inherit + "`"
	case defaults.Type() == scenarioType && k.name == "name":
		return "the file's name"
	case field.IsZero() && len(k.words) == 0 && (k.omitEmpty || field.Kind() == reflect.String || field.Kind() == reflect.Slice):
		return ""
	}
	return "`" + inline(encoder{}.value(field, k)) + "`"
}

func allowedCell(section reflect.Type, k key) string {
	t := element(k.typ)
	each := (&decoder{}).withSchemes(section, k).allowed(t)
	switch {
	case t.Kind() == reflect.Struct && k.inherit != "":
		return "the keys of `" + k.inherit + "`"
	case t.Kind() == reflect.Struct:
		return "a list"
	case k.typ.Kind() == reflect.Slice:
		return "a list, each " + each
	case k.typ.Kind() == reflect.Array || k.typ.Kind() == reflect.Pointer && k.typ.Elem().Kind() == reflect.Array:
		return "[x, y], each " + each
	}
	return each
}

func tagged(section reflect.Type, name string) key {
	keys := keysOf(section)
	return keys[slices.Index(keyNames(keys), name)]
}

// The loader trusts the tags, so a mistake in one must fail here.
func TestTagsAreWellFormed(t *testing.T) {
	var check func(section reflect.Type)
	check = func(section reflect.Type) {
		for _, k := range keysOf(section) {
			each := element(k.typ)
			if k.name == "" || k.doc == "" && k.typ.Kind() != reflect.Struct {
				t.Errorf("%v: key %q lacks a name or a doc tag", section, k.name)
			}
			if each.Kind() == reflect.Struct {
				check(each)
				continue
			}
			examples := k.choices()
			if k.min != "" {
				examples = append(examples, k.min, k.max)
			}
			for _, text := range examples {
				if err := k.parse(text, reflect.New(each).Elem()); err != nil {
					t.Errorf("%v: %s: its own %q %v", section, k.name, text, err)
				}
			}
		}
	}
	check(scenarioType)
	for _, kind := range tagged(faultType, "kind").enum {
		if _, ok := faultKinds[kind]; !ok {
			t.Errorf("faultKinds lacks %s", kind)
		}
	}
}

// These hold for every value that the tags allow, which is why no rule checks them.
func TestRangesNeedNoRule(t *testing.T) {
	largest := func(section reflect.Type, name string) int {
		k := tagged(section, name)
		return int(bound(k.max, k.typ))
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
