// Package study runs study files: sweeps, the figures drawn from them, and the
// claims that are judged on them.
package study

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/token"

	"github.com/axlab/axlab/configs/studies"
)

const (
	fileVersion = 1
	// These limits keep the YAML library from its slow cases.
	maxOctets, maxLine, maxNesting = 256 << 10, 2000, 8
)

// File is a study as it is written. docs/sweeps.md describes the keys.
type File struct {
	Name     string `yaml:"-"`
	Version  int
	Title    string
	Source   string
	About    string
	Scenario string
	Sweeps   []sweepEntry
	Figures  []figureEntry
	Claims   []claimEntry
}

type sweepEntry struct {
	Name  string
	Cases []struct {
		Name string
		Set  []string
	}
	Size `yaml:",inline"`
	// Quick adds to the settings, and replaces whatever else it names.
	Quick Size
}

// Size holds the keys of a sweep that --quick may change.
type Size struct {
	Set  []string
	Vary yaml.MapSlice
	// Seeds is not an int, which the YAML library would round 7.9 into.
	Seeds    float64
	Timeline string
}

// Subject picks a metric at some of a sweep's points, and what to set it against.
type Subject struct {
	Sweep, Metric string
	// Of narrows keys to some values, and Against says how the baseline differs.
	Of, Against map[string]string
}

type figureEntry struct {
	Name, Caption, X  string
	Subject           `yaml:",inline"`
	XLabel            string `yaml:"x_label"`
	YLabel            string `yaml:"y_label"`
	LogY              bool   `yaml:"log_y"`
	Models, Published bool
}

type claimEntry struct {
	Claim, Paper, Kind string
	Tests              []testEntry
}

type testEntry struct {
	Subject                    `yaml:",inline"`
	AgainstModel               bool `yaml:"against_model"`
	Absolute                   bool
	Above, Below, Near, Within *float64
}

// Open reads a built-in study or, failing that, a file. A scenario file is looked
// for beside the study's.
func Open(nameOrPath string) (*File, error) {
	if text, ok := studies.Text(strings.ToLower(nameOrPath)); ok {
		return parse(strings.ToLower(nameOrPath), text)
	}
	text, err := readLimited(nameOrPath)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%q is no file and no built-in study; those are %s", nameOrPath, strings.Join(studies.Names(), ", "))
	} else if err != nil {
		return nil, err
	}
	f, err := parse(strings.TrimSuffix(filepath.Base(nameOrPath), filepath.Ext(nameOrPath)), text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", nameOrPath, err)
	}
	beside := filepath.Join(filepath.Dir(nameOrPath), f.Scenario)
	if info, err := os.Stat(beside); err == nil && !info.IsDir() && !filepath.IsAbs(f.Scenario) {
		f.Scenario = beside
	}
	return f, nil
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxOctets+1))
}

func parse(name string, text []byte) (*File, error) {
	text = bytes.ReplaceAll(bytes.TrimPrefix(text, []byte("\ufeff")), []byte("\r\n"), []byte("\n"))
	if err := checkLimits(string(text)); err != nil {
		return nil, err
	}
	var head struct{ Version int }
	if yaml.Unmarshal(text, &head) == nil && head.Version > fileVersion {
		return nil, fmt.Errorf("this is a version %d study, and this axlab reads version %d; upgrade axlab", head.Version, fileVersion)
	}
	f := &File{}
	if err := yaml.UnmarshalWithOptions(text, f, yaml.Strict()); err != nil {
		return nil, errors.New(yaml.FormatError(err, false, false))
	}
	f.Name = name
	return f, nil
}

func checkLimits(text string) error {
	if len(text) > maxOctets {
		return fmt.Errorf("a study is at most %d KiB", maxOctets>>10)
	}
	for i, line := range strings.Split(text, "\n") {
		if len(line) > maxLine {
			return fmt.Errorf("line %d is longer than %d octets", i+1, maxLine)
		}
	}
	depth := 0
	for _, t := range lexer.Tokenize(text) {
		switch t.Type {
		case token.AliasType, token.TagType:
			return fmt.Errorf("line %d: a study takes no YAML aliases or tags", t.Position.Line)
		case token.SequenceStartType, token.MappingStartType:
			if depth++; depth > maxNesting {
				return fmt.Errorf("line %d: brackets nest more than %d deep", t.Position.Line, maxNesting)
			}
		case token.SequenceEndType, token.MappingEndType:
			depth = max(0, depth-1)
		}
	}
	return nil
}
