package scenario

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
)

// mostListed bounds the entries of a list that a description names.
const mostListed = 6

// DescribeFault says what a fault does and to which nodes, as in "loss 30% at sta3". It leaves out its times.
func DescribeFault(f config.Fault) string {
	standard := config.DefaultFault()
	standard.Kind = f.Kind
	keys := encoder{}.section(reflect.ValueOf(f))
	dropDefaults(keys, encoder{}.section(reflect.ValueOf(standard)))
	what, where := []string{f.Kind}, []string{}
	for _, key := range keys.Children {
		switch value := listed(key); key.Name {
		case "at", "for":
		case "probability":
			what = append(what, fmt.Sprintf("%.3g%%", 100*f.Probability))
		case "db":
			what = append(what, value+" dB")
		case "set":
			what = append(what, value)
		case "node", "nodes":
			where = append(where, "at "+value)
		case "rus":
			where = append(where, "on RUs "+value)
		default:
			where = append(where, key.Name+" "+value)
		}
	}
	return strings.Join(slices.Concat(what, where), " ")
}

// listed writes a value, or the entries of a list.
func listed(v *input.Value) string {
	all := texts(v)
	if more := len(all) - mostListed; more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(all[:mostListed], ", "), more)
	}
	return strings.Join(all, ", ")
}
