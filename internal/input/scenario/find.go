package scenario

import (
	"strings"

	"github.com/axlab/axlab/internal/input"
)

// keyedValue is a value with its dotted key.
type keyedValue struct {
	*input.Value
	key string
}

// find returns the values that were written under some dotted keys. In those, * stands
// for each entry of a list, or for the value itself if that is no list.
func find(root *input.Value, patterns ...string) (found []keyedValue) {
	for _, pattern := range patterns {
		found = append(found, keyedValue{Value: root}.follow(strings.Split(pattern, "."))...)
	}
	return found
}

func (v keyedValue) follow(names []string) (found []keyedValue) {
	switch {
	case v.Value == nil:
		return nil
	case len(names) == 0:
		return []keyedValue{v}
	case names[0] != "*":
		return keyedValue{v.Child(names[0]), input.Join(v.key, names[0])}.follow(names[1:])
	case v.Shape != input.List:
		return v.follow(names[1:])
	}
	for i, entry := range v.Children {
		found = append(found, keyedValue{entry, input.Join(v.key, i)}.follow(names[1:])...)
	}
	return found
}
