package scenario

import (
	"strings"

	"github.com/goccy/go-yaml/token"
)

// Limits on a scenario's text. The YAML library takes quadratic time or memory
// over deep nesting, long keys, wide sections and empty values, so they are
// checked before it parses.
const (
	maxOctets      = 1 << 20
	maxMarks       = 200_000
	maxDepth       = 16
	maxSectionKeys = 200
	maxKeyOctets   = 100
	maxValueOctets = 2000
	maxEmptyValues = 200
	// maxAliasValues bounds what all aliases together expand to.
	maxAliasValues = 200_000
)

// marks are the characters that can begin or end a token.
const marks = "[]{},:-?&*!|>#%'\""

// checkMarks bounds the number of tokens before any is made.
func checkMarks(text string, at origin) error {
	count, line := 0, 1
	for i := range len(text) {
		if text[i] == '\n' {
			line++
		} else if strings.IndexByte(marks, text[i]) >= 0 {
			count++
		}
		if count > maxMarks {
			return at.at(line).refuse("", "holds over %d punctuation marks, the limit for a scenario; describe alike stations as groups", maxMarks)
		}
	}
	return nil
}

// outline follows the nesting of a token stream.
type outline struct {
	// blocks are the open indented sections and lists, and brackets counts the
	// open [ and {.
	blocks   []block
	brackets int
	empties  int
}

type block struct{ column, keys int }

// checkTokens refuses a stream that the parser would be slow on. It must hold
// no comments.
func checkTokens(tokens token.Tokens, at origin) error {
	var o outline
	for i, t := range tokens {
		here := at.at(t.Position.Line)
		if len(t.Value) > maxValueOctets {
			return here.refuse("", "a value is over %d bytes long", maxValueOctets)
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			o.brackets++
		case token.SequenceEndType, token.MappingEndType:
			o.brackets = max(o.brackets-1, 0)
		case token.TagType:
			return here.refuse("", "YAML tags such as %s have no meaning in a scenario; quote text that starts with !", quote(t.Value))
		case token.MappingKeyType:
			return here.refuse("", "a key is a plain word, with no ? before it")
		case token.SequenceEntryType:
			o.enter(t, tokens[i+1:])
		case token.MappingValueType:
			if i == 0 {
				break
			}
			if len(tokens[i-1].Value) > maxKeyOctets {
				return here.refuse("", "a key is over %d bytes long", maxKeyOctets)
			}
			if o.enter(keyStart(tokens[:i]), tokens[i+1:]) > maxSectionKeys {
				return here.refuse("", "a section has over %d keys", maxSectionKeys)
			}
		case token.AnchorType:
			// Anchors in a row nest, and one at the end of a value marks an empty one.
			if rest := tokens[min(i+2, len(tokens)):]; len(rest) > 0 && rest[0].Type == token.AnchorType && rest[0].Position.Line == t.Position.Line {
				return here.refuse("", "a value has two anchors")
			}
		}
		switch {
		case len(o.blocks)+o.brackets > maxDepth:
			return here.refuse("", "is nested over %d levels deep", maxDepth)
		case o.empties > maxEmptyValues:
			return here.refuse("", "over %d keys or entries have no value", maxEmptyValues)
		}
	}
	return nil
}

// keyStart returns the first token of the key that ends the stream.
func keyStart(tokens token.Tokens) *token.Token {
	last := tokens[len(tokens)-1]
	for _, back := range []int{2, 3} { // *alias, or &anchor key
		if i := len(tokens) - back; i >= 0 && tokens[i].Position.Line == last.Position.Line &&
			(tokens[i].Type == token.AliasType || tokens[i].Type == token.AnchorType) {
			return tokens[i]
		}
	}
	return last
}

// enter notes a key or a list's dash, and returns how many keys the innermost
// block now has.
func (o *outline) enter(start *token.Token, rest token.Tokens) int {
	if opensNothing(start, rest) {
		o.empties++
	}
	column := start.Position.Column
	if o.brackets > 0 && start.Type != token.SequenceEntryType && start.Prev != nil &&
		(start.Prev.Type == token.CollectEntryType || start.Prev.Type == token.MappingStartType) {
		return 0
	}
	for len(o.blocks) > 0 && o.blocks[len(o.blocks)-1].column > column {
		o.blocks = o.blocks[:len(o.blocks)-1]
	}
	if len(o.blocks) == 0 || o.blocks[len(o.blocks)-1].column < column {
		o.blocks = append(o.blocks, block{column: column})
	}
	top := &o.blocks[len(o.blocks)-1]
	if start.Type != token.SequenceEntryType {
		top.keys++
	}
	return top.keys
}

// opensNothing reports whether a key or a dash has no value in what follows it.
func opensNothing(start *token.Token, rest token.Tokens) bool {
	if len(rest) >= 2 && rest[0].Type == token.AnchorType {
		rest = rest[2:]
	}
	if len(rest) == 0 {
		return true
	}
	next := rest[0]
	switch next.Type {
	case token.CollectEntryType, token.MappingEndType, token.SequenceEndType:
		return true
	case token.SequenceEntryType:
		if start.Type != token.SequenceEntryType && next.Position.Column == start.Position.Column {
			return false
		}
	}
	return next.Position.Line > start.Position.Line && next.Position.Column <= start.Position.Column
}
