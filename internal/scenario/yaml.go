package scenario

import (
	"errors"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// readTree parses one YAML document, with its aliases and merges expanded.
func readTree(raw []byte, at origin) (*value, error) {
	if len(raw) > maxOctets {
		return nil, at.at(0).refuse("", "is over 1 MiB, the limit for a scenario")
	}
	text, err := plainText(raw, at)
	if err != nil {
		return nil, err
	}
	if err := checkLines(text, at); err != nil {
		return nil, err
	}
	body, err := parseDocument(text, at)
	if err != nil {
		return nil, err
	}
	r := reader{at: at, anchors: map[string]*value{}}
	return r.read(body)
}

func parseDocument(text string, at origin) (body ast.Node, err error) {
	defer func() {
		if recover() != nil { // The library has nil dereferences on broken input.
			body, err = nil, at.refuse("", "is not valid YAML")
		}
	}()
	tokens := slices.DeleteFunc(lexer.Tokenize(text), func(t *token.Token) bool { return t.Type == token.CommentType })
	if bad := tokens.InvalidToken(); bad != nil {
		return nil, syntaxError(text, at, bad, bad.Error)
	}
	if tokens, err = onlyDocument(tokens, at); err != nil {
		return nil, err
	}
	if err := checkTokens(tokens, at); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return nil, syntaxError(text, at, syntax.GetToken(), syntax.GetMessage())
	}
	if err != nil {
		return nil, at.refuse("", "is not valid YAML: %v", err)
	}
	if len(file.Docs) == 0 {
		return nil, nil
	}
	return file.Docs[0].Body, nil
}

// onlyDocument strips directives and document markers, and refuses a second
// document.
func onlyDocument(tokens token.Tokens, at origin) (token.Tokens, error) {
	isMarker := func(t *token.Token) bool {
		return t.Type == token.DocumentHeaderType || t.Type == token.DocumentEndType
	}
	directiveLine := 0
	for len(tokens) > 0 && (isMarker(tokens[0]) || tokens[0].Type == token.DirectiveType || tokens[0].Position.Line == directiveLine) {
		if tokens[0].Type == token.DirectiveType {
			if len(tokens) < 2 || tokens[1].Value != "YAML" {
				return nil, at.at(tokens[0].Position.Line).refuse("", "starts with %%; a comment starts with #")
			}
			directiveLine = tokens[0].Position.Line
		}
		tokens = tokens[1:]
	}
	for len(tokens) > 0 && isMarker(tokens[len(tokens)-1]) {
		tokens = tokens[:len(tokens)-1]
	}
	if i := slices.IndexFunc(tokens, isMarker); i >= 0 {
		return nil, at.at(tokens[i].Position.Line).refuse("", "a second YAML document begins here; a file holds one scenario")
	}
	return tokens, nil
}

// syntaxError adds the usual causes to the library's message.
func syntaxError(text string, at origin, t *token.Token, message string) *Error {
	if t == nil {
		return at.refuse("", "is not valid YAML: %s", shorten(message))
	}
	line, number := "", 0
	for line = range strings.Lines(text) {
		if number++; number >= t.Position.Line {
			break
		}
	}
	if indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]; strings.Contains(indent, "\t") {
		return at.at(number).refuse("", "is indented with a tab; YAML needs spaces")
	}
	if strings.HasPrefix(line, "```") {
		return at.at(number).refuse("", "is a Markdown fence; keep only the lines between the fences")
	}
	return at.at(number).refuse("",
		"is not valid YAML (%s); check the indentation, the brackets and quotes, and that a space follows each colon", shorten(message))
}

// reader turns the library's syntax tree into values.
type reader struct {
	at       origin
	anchors  map[string]*value
	expanded int
}

func (r *reader) read(node ast.Node) (*value, error) {
	if node == nil {
		return &value{origin: r.at}, nil
	}
	v := &value{origin: r.at.at(node.GetToken().Position.Line)}
	switch node := node.(type) {
	case *ast.NullNode:
	case *ast.LiteralNode:
		v.shape, v.text = scalar, strings.Join(strings.Fields(node.Value.Value), " ")
	case *ast.AnchorNode:
		anchored, err := r.read(node.Value)
		r.anchors[node.Name.GetToken().Value] = anchored
		return anchored, err
	case *ast.AliasNode:
		name := node.Value.GetToken().Value
		if r.anchors[name] == nil {
			return nil, v.refuse("", "the alias *%s has no anchor &%[1]s before it", shorten(name))
		}
		return r.expand(r.anchors[name], v.origin, 0)
	case *ast.SequenceNode:
		v.shape = list
		for _, entry := range node.Values {
			child, err := r.read(entry)
			if err != nil {
				return nil, err
			}
			v.children = append(v.children, child)
		}
	case *ast.MappingNode:
		return v, r.readSection(v, node.Values)
	case *ast.MappingValueNode:
		return v, r.readSection(v, []*ast.MappingValueNode{node})
	case ast.ScalarNode:
		v.shape, v.text = scalar, node.GetToken().Value
	default:
		return nil, v.refuse("", "a YAML %s has no meaning in a scenario", node.Type().YAMLName())
	}
	return v, nil
}

func (r *reader) readSection(v *value, pairs []*ast.MappingValueNode) error {
	v.shape = section
	var merged []*value
	for _, pair := range pairs {
		child, err := r.read(pair.Value)
		if err != nil {
			return err
		}
		key := pair.Key.GetToken()
		child.name, child.origin = key.Value, r.at.at(key.Position.Line)
		switch earlier := v.child(child.name); {
		case pair.Key.IsMergeKey() && child.shape == list:
			merged = append(merged, child.children...)
		case pair.Key.IsMergeKey():
			merged = append(merged, child)
		case earlier != nil && earlier.line > 0:
			return child.refuse(child.name, "is given twice; the first is on line %d", earlier.line)
		case earlier != nil:
			return child.refuse(child.name, "is given twice")
		default:
			if err := v.add(child); err != nil {
				return err
			}
		}
	}
	return v.merge(merged)
}

// merge adds the keys that v lacks. Earlier sections win, as YAML's << has it.
func (v *value) merge(sections []*value) error {
	for _, from := range sections {
		if from.shape != section {
			return from.refuse("<<", "merges sections of keys, not %s", from.describe())
		}
		for _, child := range from.children {
			if v.child(child.name) != nil {
				continue
			}
			if err := v.add(child); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *value) add(child *value) error {
	if len(v.children) == maxSectionKeys {
		return child.refuse("", "a section has over %d keys", maxSectionKeys)
	}
	v.children = append(v.children, child)
	return nil
}

// expand copies an anchored value, so that --set changes one use of it only.
func (r *reader) expand(v *value, alias origin, depth int) (*value, error) {
	if r.expanded += 1 + len(v.text)/32; r.expanded > maxAliasValues {
		return nil, alias.refuse("", "aliases expand to over %d values", maxAliasValues)
	}
	if depth > maxDepth {
		return nil, alias.refuse("", "is nested over %d levels deep", maxDepth)
	}
	clone := *v
	clone.children = make([]*value, len(v.children))
	for i, child := range v.children {
		var err error
		if clone.children[i], err = r.expand(child, alias, depth+1); err != nil {
			return nil, err
		}
	}
	return &clone, nil
}
