package scenario

import (
	"slices"
	"strconv"
	"strings"
)

type shape uint8

const (
	empty shape = iota
	scalar
	list
	section
)

// value is a piece of a scenario as it was written. A scalar stays text until
// its key says what it is, so YAML's guesses at types play no part.
type value struct {
	origin
	shape shape
	// isText marks a scalar that Marshal may have to quote.
	isText bool
	// name is the value's key, if it is in a section.
	name     string
	text     string
	children []*value
}

func (v *value) describe() string {
	return [...]string{"an empty value", quote(v.text), "a list", "a section of keys"}[v.shape]
}

// child returns a section's key or a list's entry, or nil.
func (v *value) child(name string) *value {
	if v.shape == list {
		if i, ok := listIndex(name); ok && i < len(v.children) {
			return v.children[i]
		}
		return nil
	}
	if i := slices.IndexFunc(v.children, func(c *value) bool { return c.name == name }); i >= 0 {
		return v.children[i]
	}
	return nil
}

// find follows a dotted key as far as it was written.
func (v *value) find(key string) (deepest *value, whole bool) {
	for name := range strings.SplitSeq(key, ".") {
		next := v.child(name)
		if next == nil {
			return v, false
		}
		v = next
	}
	return v, true
}

// apply carries out one "key=value".
func (v *value) apply(set string) error {
	at := origin{file: "--set " + shorten(set)}
	key, text, ok := strings.Cut(set, "=")
	key = strings.NewReplacer("[", ".", "]", "").Replace(strings.TrimSpace(key))
	names := strings.SplitN(key, ".", maxDepth+1)
	if !ok || slices.Contains(names, "") || len(names) > maxDepth || len(key) > maxDepth*maxKeyOctets {
		return at.refuse("", "write key=value, such as stations.count=50")
	}
	given, err := readTree([]byte(text), at)
	if err != nil {
		return err
	}
	for i, name := range names {
		if v, err = v.descend(name, strings.Join(names[:i], "."), at); err != nil {
			return err
		}
	}
	given.name = v.name
	*v = *given
	return nil
}

// descend returns the child of that name, which it adds if need be. A list
// grows by one entry at a time.
func (v *value) descend(name, key string, at origin) (*value, error) {
	if c := v.child(name); c != nil {
		return c, nil
	}
	index, isIndex := listIndex(name)
	if v.shape == empty {
		v.shape = section
		if isIndex && key != "" {
			v.shape = list
		}
	}
	switch {
	case v.shape == scalar:
		return nil, at.refuse(key, "is a single value, and has no %s in it", quote(name))
	case v.shape == list && !isIndex:
		return nil, at.refuse(key, "is a list, so name an entry by its number from 0, as in %s.0.%s", key, name)
	case v.shape == list && index > len(v.children):
		return nil, at.refuse(key, "has no entry %d; entries count from 0, and the next new one is %d", index, len(v.children))
	}
	c := &value{origin: at, name: name}
	v.children = append(v.children, c)
	return c, nil
}

func listIndex(name string) (int, bool) {
	i, err := strconv.Atoi(name)
	return i, err == nil && i >= 0
}

// join appends a key's name or a list's index to a dotted key.
func join[T string | int](key string, last T) string {
	var name string
	switch last := any(last).(type) {
	case string:
		name = last
	case int:
		name = strconv.Itoa(last)
	}
	if key == "" {
		return name
	}
	return key + "." + name
}
