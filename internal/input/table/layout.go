package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize/english"

	"github.com/axlab/axlab/internal/input"
)

// separators are in the order in which they are tried. A comma comes late, as it
// may be a decimal mark.
const separators = "\t;|, "

// rowSeparators is the order for a table without a header. Spaces win over commas in "0,5 100".
const rowSeparators = "\t;| ,"

// maxTitleLines bounds the lines above the first row, blank ones aside.
const maxTitleLines = 200

// layout says where a file has what.
type layout struct {
	separator rune
	// start is the offset of the first line below the header.
	start int
	// headings is nil for a table without a header. width is the most cells in a row.
	headings []string
	width    int
	// places gives each column's cell in a row or -1, and scales the size of its heading's unit.
	places []int
	scales []float64
}

// textLine is a line of a file, with its number and its offset.
type textLine struct {
	text           string
	number, offset int
}

// findLayout looks for a header, which titles and comments may precede, or else for the first row.
func (t *Table) findLayout(text string) (layout, error) {
	// A title such as "Site survey 2024" looks like names and a number, so for those spaces are the last resort.
	if slices.ContainsFunc(t.columns, func(c Column) bool { return c.IsText }) {
		if l, err := t.findLayoutBy(text, strings.ReplaceAll(rowSeparators, " ", "")); err == nil {
			return l, nil
		}
	}
	return t.findLayoutBy(text, rowSeparators)
}

// findLayoutBy takes the separators that a table without a header may have.
func (t *Table) findLayoutBy(text, tried string) (layout, error) {
	var titles []textLine
	var line textLine
	looked := 0
	for next := range strings.Lines(text) {
		line = textLine{next, line.number + 1, line.offset + len(line.text)}
		header := line.text
		if isComment(header) {
			_, header, _ = strings.Cut(header, "#") // As NumPy writes it.
		}
		if content := strings.Trim(header, separators+"\"\n"); content == "" || strings.HasPrefix(content, "sep=") {
			continue
		}
		if l, found, err := t.readHeader(header, line.number); found {
			l.start = line.offset + len(line.text)
			return l, err
		}
		if separator, isRow := t.separatorOfRow(line.text, tried); isRow {
			return t.withoutHeader(titles, line, separator)
		}
		if !isComment(line.text) {
			titles = append(titles, line)
		}
		looked++
		if looked > maxTitleLines {
			break
		}
	}
	if len(titles) == 0 {
		return layout{}, t.refuseLine(0, "has no rows of %s", t.requiredNames())
	}
	return layout{}, t.refuseHeader(titles[0])
}

// withoutHeader skips only titles of one cell. A longer one may be a header that
// is not understood or, if it has a number, a row with a bad cell.
func (t *Table) withoutHeader(titles []textLine, firstRow textLine, separator rune) (layout, error) {
	for _, title := range titles {
		cells := split(title.text, separator)
		if slices.ContainsFunc(cells, beginsAsNumber) {
			firstRow = title
			break
		}
		if len(cells) != 1 || strings.ContainsAny(cells[0], "\t;|,") {
			return layout{}, t.refuseHeader(title)
		}
	}
	l := layout{separator: separator, start: firstRow.offset}
	for i, c := range t.columns {
		l.places, l.scales = append(l.places, i), append(l.scales, 1)
		if !c.NeedsHeading {
			l.width++
		}
	}
	return l, nil
}

func (t *Table) refuseHeader(line textLine) *input.Error {
	refusal := t.refuseLine(line.number, "has no header that names %s; this line has %s",
		t.requiredNames(), input.Quote(strings.TrimSpace(line.text)))
	refusal.Allowed = "the columns " + strings.Join(t.usualNames(false), ", ") +
		", or without a header " + t.requiredNames() + " in that order"
	return refusal
}

func (t *Table) usualNames(requiredOnly bool) (names []string) {
	for _, c := range t.columns {
		if c.Required || !requiredOnly {
			names = append(names, c.Names[0])
		}
	}
	return names
}

func (t *Table) requiredNames() string { return english.WordSeries(t.usualNames(true), "and") }

// split returns the cells of one line, or nil.
func split(line string, separator rune) []string {
	cells, err := newReader(line, separator).Read()
	if err != nil {
		return nil
	}
	return trimmed(cells)
}

// separatorOfRow returns the first of some separators that parts a line into the cells of a row.
func (t *Table) separatorOfRow(line, tried string) (separator rune, isRow bool) {
	if isComment(line) {
		return 0, false
	}
	for _, separator := range tried {
		cells := split(line, separator)
		listsWithCommas := slices.ContainsFunc(cells, func(cell string) bool {
			return strings.HasSuffix(cell, ",") || strings.HasPrefix(cell, ",")
		})
		if separator == ' ' && listsWithCommas {
			continue
		}
		if t.isRow(cells) {
			return separator, true
		}
	}
	return 0, false
}

// isRow reports whether some cells have two numbers or, where the first columns hold names, a number after those.
func (t *Table) isRow(cells []string) bool {
	if names := slices.IndexFunc(t.columns, func(c Column) bool { return !c.IsText }); names > 0 {
		return len(cells) > names && beginsAsNumber(cells[names])
	}
	return len(slices.DeleteFunc(cells, func(cell string) bool { return !beginsAsNumber(cell) })) >= 2
}

// readHeader reports whether a line names every required column, with some separator.
func (t *Table) readHeader(line string, number int) (l layout, found bool, err error) {
	for _, separator := range separators {
		l = layout{separator: separator, headings: split(line, separator)}
		l.width = len(l.headings)
		err := t.placeColumns(&l, number)
		if t.hasRequired(l) {
			return l, true, err
		}
	}
	return layout{}, false, nil
}

func (t *Table) hasRequired(l layout) bool {
	for i, c := range t.columns {
		if c.Required && l.places[i] < 0 {
			return false
		}
	}
	return true
}

// placeColumns finds each column among the headings. It places all that it can,
// even if it returns an error.
func (t *Table) placeColumns(l *layout, line int) (err error) {
	l.places, l.scales = slices.Repeat([]int{-1}, len(t.columns)), make([]float64, len(t.columns))
	for place, heading := range l.headings {
		switch i, scale := t.columnOf(heading); {
		case i >= 0 && l.places[i] >= 0:
			err = t.refuseLine(line, "both %s and %s could be the column %s; rename one",
				input.Quote(l.headings[l.places[i]]), input.Quote(heading), t.columns[i].Names[0])
		case i >= 0:
			l.places[i], l.scales[i] = place, scale
		}
	}
	for i, c := range t.columns {
		isMisspelt := func(heading string) bool { return input.IsMisspelt(plainName(heading), c.Names[0]) }
		if place := slices.IndexFunc(l.headings, isMisspelt); place >= 0 && l.places[i] < 0 {
			refusal := t.refuseLine(line, "the column %s is not known", input.Quote(l.headings[place]))
			refusal.Nearest = c.Names[0]
			return refusal
		}
	}
	return err
}

// columnOf returns the column that a heading names and the size of its unit, or -1.
func (t *Table) columnOf(heading string) (column int, scale float64) {
	plain := plainName(heading)
	for i, c := range t.columns {
		for _, name := range c.Names {
			if plain == name || plain == strings.ReplaceAll(name, "_", "") {
				return i, 1
			}
			if unit, named := strings.CutPrefix(plain, name+"_"); named && c.Units[unit] != 0 {
				return i, c.Units[unit]
			}
		}
	}
	return -1, 0
}

// plainName turns "Time (ms)" into time_ms.
func plainName(heading string) string {
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != unicode.ReplacementChar }
	return strings.Join(strings.FieldsFunc(strings.ToLower(heading), isBreak), "_")
}
