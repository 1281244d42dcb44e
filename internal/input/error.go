package input

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/hbollon/go-edlib"
)

// Error says what is wrong with a file, and where. Only Problem is always set.
type Error struct {
	// File is a path, a built-in's name, or "--set key=value".
	File string
	Line int
	// Key is dotted, as --set takes it.
	Key     string
	Problem string
	// Allowed describes what may stand there, and Nearest is the known spelling
	// that is closest to what does.
	Allowed string
	Nearest string
}

func (e *Error) Error() string {
	var b strings.Builder
	switch {
	case e.File != "" && e.Line > 0:
		fmt.Fprintf(&b, "%s:%d: ", printable(e.File), e.Line)
	case e.File != "":
		b.WriteString(printable(e.File) + ": ")
	}
	if e.Key != "" && !strings.HasPrefix(e.File, "--set "+e.Key+"=") {
		b.WriteString(printable(e.Key) + ": ")
	}
	b.WriteString(printable(e.Problem))
	if e.Nearest != "" {
		fmt.Fprintf(&b, "; did you mean %s?", e.Nearest)
	}
	if e.Allowed != "" {
		b.WriteString("\n  allowed: " + e.Allowed)
	}
	return b.String()
}

// Origin is where a value was written. What --set wrote has no line.
type Origin struct {
	File string
	Line int
}

// IsSet reports whether --set wrote the value.
func (o Origin) IsSet() bool { return o.File != "" && o.Line == 0 }

// At returns another line of the same file, or with 0 the file as a whole.
func (o Origin) At(line int) Origin {
	if o.Line > 0 {
		o.Line = line
	}
	return o
}

// Refuse returns an error about a dotted key that was written here.
func (o Origin) Refuse(key, format string, args ...any) *Error {
	return &Error{File: o.File, Line: o.Line, Key: key, Problem: fmt.Sprintf(format, args...)}
}

// printable keeps a file's control characters away from the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if strconv.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
}

// shorten cuts a user's text to a length that suits a message.
func shorten(text string) string {
	if short := fmt.Sprintf("%.80s", text); len(short) < len(text) {
		return short + "..."
	}
	return text
}

// Quote writes a user's text for a message.
func Quote(text string) string { return strconv.Quote(shorten(text)) }

// OneOf writes "a, b or c".
func OneOf(words []string) string { return english.WordSeries(words, "or") }

// Nearest returns the known word that is closest to word, or "" if none is
// close enough to be what was meant.
func Nearest(word string, known []string) string {
	word = strings.ToLower(shorten(word))
	best, least := "", min(2+len(word)/3, len(word))
	for _, k := range known {
		if d := edlib.OSADamerauLevenshteinDistance(word, strings.ToLower(k)); d < least {
			best, least = k, d
		}
	}
	if best != "" || len(word) < 3 {
		return best
	}
	for _, k := range known {
		if strings.Contains(k, word) || len(k) >= 3 && strings.Contains(word, k) {
			return k
		}
	}
	return ""
}

// IsMisspelt reports whether word is a slip of the keys away from a known one, where
// that is long enough to tell.
func IsMisspelt(word, known string) bool {
	return edlib.OSADamerauLevenshteinDistance(shorten(word), known) <= (len(known)-1)/7 && word != known
}
