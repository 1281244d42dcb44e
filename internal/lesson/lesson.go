// Package lesson reads the lessons of `axlab demo`. A lesson is a scenario with
// a few steps and a question.
package lesson

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"

	"github.com/axlab/axlab/configs/lessons"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/scenario"
	"github.com/axlab/axlab/internal/scheme"
)

// Lesson is a lesson's file, as the page gets it too.
type Lesson struct {
	Name  string `json:"name" yaml:"-"`
	Order int    `json:"-" yaml:"order"`
	Title string `json:"title" yaml:"title"`
	// Scenario is a built-in, or a file beside the lesson's. Set changes it.
	Scenario string   `json:"-" yaml:"scenario"`
	Set      []string `json:"-" yaml:"set"`
	// Paused makes the run wait at time 0.
	Paused bool `json:"-" yaml:"paused"`
	// Schemes are the values of Compare that the page offers.
	Compare  Key      `json:"-" yaml:"compare"`
	Schemes  []string `json:"schemes" yaml:"schemes"`
	Steps    []Step   `json:"steps" yaml:"steps"`
	Question string   `json:"question" yaml:"question"`
	Answer   string   `json:"answer" yaml:"answer"`

	source scenario.Source
}

// Step is one card of a lesson.
type Step struct {
	Title string `json:"title" yaml:"title"`
	Text  string `json:"text" yaml:"text"`
	// Explain names the nodes whose last decisions the card spells out.
	Explain []string `json:"explain,omitempty" yaml:"explain"`
	Buttons []Button `json:"buttons,omitempty" yaml:"buttons"`
}

// Button does what its fields ask, in their order.
type Button struct {
	Label string `json:"label" yaml:"label"`
	// Restart begins the lesson's run again, and stays on the step.
	Restart bool   `json:"restart,omitempty" yaml:"restart"`
	Scheme  string `json:"scheme,omitempty" yaml:"scheme"`
	Active  int    `json:"active,omitempty" yaml:"active"`
	// Speed is a number or max, and resumes the run.
	Speed string `json:"speed,omitempty" yaml:"speed"`
	// Step pauses after so many exchanges.
	Step int `json:"step,omitempty" yaml:"step"`
	// Frame opens the latest frame of a kind.
	Frame string `json:"frame,omitempty" yaml:"frame"`
}

// mostOctets bounds a lesson's file.
const mostOctets = 64 << 10

// A file with either of these keys is a lesson, and not a scenario.
var lessonKey = regexp.MustCompile(`(?m)^(steps|scenario):`)

// Builtins returns the built-in lessons in teaching order.
func Builtins(schemes scheme.Set) ([]*Lesson, error) {
	files, err := fs.Glob(lessons.Files, "*.yaml")
	if err != nil {
		return nil, err
	}
	all := make([]*Lesson, len(files))
	for i, file := range files {
		text, err := lessons.Files.ReadFile(file)
		if err != nil {
			return nil, err
		}
		if all[i], err = parse(scenario.Source{Name: file, Text: text}, scenario.Builtin, schemes); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(all, func(a, b *Lesson) int { return cmp.Compare(a.Order, b.Order) })
	return all, nil
}

// From reads a lesson's file. Of a scenario it makes a lesson without steps.
// Any error is a *scenario.Error.
func From(src scenario.Source, schemes scheme.Set) (*Lesson, error) {
	if !lessonKey.Match(src.Text) {
		l := &Lesson{Name: nameOf(src), Title: nameOf(src), source: src}
		return l, l.complete(src.Name, schemes)
	}
	return parse(src, func(name string) (scenario.Source, error) {
		beside := filepath.Join(filepath.Dir(src.Name), name)
		if _, err := os.Stat(beside); err == nil {
			name = beside
		}
		return scenario.Open(name)
	}, schemes)
}

func parse(src scenario.Source, open func(name string) (scenario.Source, error), schemes scheme.Set) (l *Lesson, err error) {
	if len(src.Text) > mostOctets {
		return nil, &scenario.Error{File: src.Name, Problem: fmt.Sprintf("a lesson holds at most %d KiB", mostOctets>>10)}
	}
	l = &Lesson{}
	if err := yaml.UnmarshalWithOptions([]byte(strings.TrimPrefix(string(src.Text), "\ufeff")), l, yaml.Strict()); err != nil {
		return nil, &scenario.Error{File: src.Name, Problem: yaml.FormatError(err, false, false)}
	}
	l.Name = nameOf(src)
	l.Title = cmp.Or(l.Title, l.Name)
	if l.source, err = open(cmp.Or(l.Scenario, scenario.DefaultBuiltin)); err != nil {
		return nil, err
	}
	return l, l.complete(src.Name, schemes)
}

func nameOf(src scenario.Source) string {
	return strings.TrimSuffix(filepath.Base(src.Name), filepath.Ext(src.Name))
}

// Load returns the lesson's scenario. It runs until it is stopped, unless sets
// say otherwise.
func (l *Lesson) Load(sets []string, schemes scheme.Set) (*config.Scenario, error) {
	return scenario.Parse(l.source, slices.Concat([]string{"duration=forever", "triggers=0", "warmup=0"}, l.Set, sets), schemes)
}
