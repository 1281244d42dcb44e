package study

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/axlab/axlab/internal/research/chart"
	"github.com/axlab/axlab/internal/research/store"
	"github.com/axlab/axlab/internal/research/sweep"
	"github.com/axlab/axlab/internal/version"
)

const (
	markerName    = "reproduce.json"
	markerVersion = 1
)

// marker says with which settings a folder's studies were run.
type marker struct {
	Version int `json:"version"`
	Settings
}

// Batch is the studies of one report.
type Batch struct {
	Studies []*Study
	Settings
	sweep.Options
	// Page sets the figures' files. The report shows them at its own size.
	Page chart.Page
	// Starting, if set, is told of each sweep, and returns what follows its progress.
	Starting func(name string) func(sweep.Progress)
}

// Reproduce runs what dir lacks of the studies, and writes report.html,
// claims.json, and a folder for each study with its sweeps and figures.
func (b Batch) Reproduce(ctx context.Context, dir string) ([]Finding, error) {
	release, err := store.Claim(dir, markerName)
	if err != nil {
		return nil, err
	}
	defer release()
	if err := b.mark(dir); err != nil {
		return nil, err
	}
	r, findings := report{Axlab: version.Own(), Settings: b.Settings}, []Finding{}
	for i, s := range b.Studies {
		data := map[string]*sweep.Data{}
		for _, entry := range s.Sweeps {
			options, sweepDir := b.Options, filepath.Join(dir, s.Name, entry.Name)
			if b.Starting != nil {
				options.Progress = b.Starting(fmt.Sprintf("study %d of %d, %s/%s",
					i+1, len(b.Studies), s.Name, entry.Name))
			}
			err := s.plans[entry.Name].Run(ctx, sweepDir, options, func(d *sweep.Data) error {
				data[entry.Name] = d
				return d.WriteTables(sweepDir)
			})
			if err != nil {
				return nil, err
			}
		}
		section, err := s.conclude(data, filepath.Join(dir, s.Name), b.Page)
		if err != nil {
			return nil, err
		}
		r.Sections, findings = append(r.Sections, section), append(findings, section.Findings...)
	}
	return findings, errors.Join(store.WriteJSON(filepath.Join(dir, "claims.json"), findings),
		store.Stream(filepath.Join(dir, "report.html"), r.write))
}

// mark keeps a quick or altered report from replacing another.
func (b Batch) mark(dir string) error {
	var found marker
	path := filepath.Join(dir, markerName)
	err := store.ReadJSON(path, markerVersion, &found)
	if errors.Is(err, fs.ErrNotExist) {
		return store.WriteJSON(path, marker{markerVersion, b.Settings})
	}
	if err == nil && (found.Quick != b.Quick || !slices.Equal(found.Set, b.Set)) {
		return store.Refuse("%s holds the results of '%s', so it is left alone; give --out a new folder",
			dir, found.command())
	}
	return err
}

func (s Settings) command() string {
	words := []string{"axlab reproduce"}
	if s.Quick {
		words = append(words, "--quick")
	}
	for _, set := range s.Set {
		words = append(words, "--set "+set)
	}
	return strings.Join(words, " ")
}

// conclude judges a study's claims, and saves its figures in dir.
func (s *Study) conclude(data map[string]*sweep.Data, dir string, page chart.Page) (section, error) {
	out := section{Study: s}
	for _, c := range s.claims {
		out.Findings = append(out.Findings, c.judge(s.Name, data))
	}
	for _, f := range s.figures {
		for i, c := range s.draw(f, data[f.Sweep]) {
			if err := c.Save(filepath.Join(dir, sweep.ChartName(f.Name, i)), page); err != nil {
				return out, err
			}
			svg := base64.StdEncoding.EncodeToString(c.SVG())
			out.Pictures = append(out.Pictures, picture{f.Caption, c.YLabel + " against " + c.XLabel, svg})
		}
	}
	return out, nil
}
