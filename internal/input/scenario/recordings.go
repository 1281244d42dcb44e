package scenario

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/input"
	"github.com/axlab/axlab/internal/input/recorded"
)

// The keys that name a file of recorded data.
const (
	traceKey  = "file"
	trackKey  = "track"
	lossesKey = "losses"
)

// recordings holds traces, tracks and measured losses by absolute path.
type recordings struct {
	files map[recordingID]NamedFile
	// written is the tree that named them, or nil for a copy of a scenario, in which every key is settled.
	written *input.Value
}

// recordingID has the key that names a file too, as that says how the file is read.
type recordingID struct{ key, path string }

// recordingsOf returns those that a scenario has, so that a changed copy of it reads no file.
func recordingsOf(s *config.Scenario) recordings {
	files := map[recordingID]NamedFile{{lossesKey, s.Channel.Losses}: {losses: s.MeasuredLosses}}
	for _, t := range trafficSections(s) {
		if t.Trace != nil {
			files[recordingID{traceKey, t.File}] = NamedFile{trace: t.Trace}
		}
	}
	for _, o := range s.Nodes {
		files[recordingID{trackKey, o.Track}] = NamedFile{track: o.TrackPoints}
	}
	return recordings{files: files}
}

// attach gives a decoded scenario the contents of the files that it names.
func (r recordings) attach(s *config.Scenario) {
	for _, t := range trafficSections(s) {
		if t.Kind == "trace" {
			t.Trace = r.files[recordingID{traceKey, t.File}].trace
		}
		if t.Trace != nil && t.Trace.ByDirection && r.leavesDirectionOpen(t) {
			t.Direction = directionOf(t.Trace)
		}
	}
	for i := range s.Nodes {
		s.Nodes[i].TrackPoints = r.files[recordingID{trackKey, s.Nodes[i].Track}].track
	}
	s.MeasuredLosses = r.files[recordingID{lossesKey, s.Channel.Losses}].losses
}

// leavesDirectionOpen reports whether a section has its direction only by default.
func (r recordings) leavesDirectionOpen(t trafficSection) bool {
	if r.written == nil || t.Direction != config.Default().Traffic.Direction {
		return false
	}
	return !slices.ContainsFunc([]string{t.key, t.key + ".0", "traffic"}, func(section string) bool {
		_, isWritten := r.written.Find(input.Join(section, "direction"))
		return isWritten
	})
}

// trafficSection is a flow with its dotted key. That of a node's only flow has no index.
type trafficSection struct {
	*config.Traffic
	key string
}

func trafficSections(s *config.Scenario) []trafficSection {
	sections := []trafficSection{{&s.Traffic, "traffic"}}
	for i := range s.Groups {
		sections = append(sections, trafficSection{&s.Groups[i].Traffic, input.Join("groups", i, "traffic")})
	}
	for i, o := range s.Nodes {
		for j := range o.Traffic {
			key := input.Join("nodes", i, "traffic")
			if len(o.Traffic) > 1 {
				key = input.Join(key, j)
			}
			sections = append(sections, trafficSection{&o.Traffic[j], key})
		}
	}
	return sections
}

// readRecordings reads the files that a scenario's keys name. It makes their paths
// absolute, so that the scenario finds them wherever it is saved.
func (src Source) readRecordings(root *input.Value) (recordings, error) {
	r := recordings{map[recordingID]NamedFile{}, root}
	for _, p := range pathsIn(root) {
		file, err := src.readRecording(p)
		if err != nil {
			return r, err
		}
		p.Text = file.Name
		r.files[recordingID{p.Name, file.Name}] = file
	}
	return r, nil
}

// pathsIn finds the values that name a recording. Any that is malformed is left for
// the decoder to refuse.
func pathsIn(root *input.Value) []keyedValue {
	named := find(root, "traffic.*.file", "groups.*.traffic.*.file", "nodes.*.traffic.*.file", "nodes.*.track",
		"channel.*.losses")
	return slices.DeleteFunc(named, func(v keyedValue) bool { return v.Shape != input.Scalar || v.IsBlank() })
}

func (src Source) readRecording(p keyedValue) (NamedFile, error) {
	name, err := p.OneText(p.key)
	if err != nil {
		return NamedFile{}, err
	}
	places := src.places(name, p.Origin)
	return src.Files.once(p.Name, places[0], func() (NamedFile, error) {
		file, err := src.Files.readFirst(places, recorded.ReadFile)
		if err != nil {
			return file, p.Refuse(p.key, "%s", whyUnread(places[0], err))
		}
		switch p.Name {
		case traceKey:
			file.trace, err = recorded.Trace(file.Name, file.Text)
		case trackKey:
			file.track, err = recorded.Track(file.Name, file.Text)
		case lossesKey:
			file.losses, err = recorded.Losses(file.Name, file.Text)
		}
		if absolute, err := filepath.Abs(file.Name); err == nil {
			file.Name = absolute
		}
		file.Text = nil
		return file, err
	})
}

// recordedTraffic checks a flow of the kind trace.
func (c *checker) recordedTraffic(f flow) *Error {
	if f.File == "" {
		return c.blame(f.keys("kind"), "a trace needs %s.file, the path of a CSV file or a capture", f.section)
	}
	if f.Trace == nil {
		return nil // A sweep's folder has only the file's digest.
	}
	if parts := unplayedParts(c.Scenario, f.Trace); len(parts) > 0 && len(parts) == len(f.Trace.Parts) {
		return c.blame(f.keys(traceKey), "no row of %s would be played: %s; a column under another heading is ignored",
			filepath.Base(f.File), whyUnplayed(parts))
	}
	for _, layers := range []struct {
		key           string
		used, allowed int
	}{
		{"quality_layers", f.Trace.QualityLayers, f.QualityLayers},
		{"temporal_layers", f.Trace.TemporalLayers, f.TemporalLayers},
	} {
		if layers.used > layers.allowed {
			return c.blame(f.keys(layers.key), "%s has a layer %d, and layers count from 0; raise %s.%s to %d",
				filepath.Base(f.File), layers.used-1, f.section, layers.key, layers.used)
		}
	}
	return nil
}

// shortenAdvice says how to shorten the packets whose length a key gives.
func shortenAdvice(key string) string {
	if strings.HasSuffix(key, "."+traceKey) {
		return "put shorter packets in " + key
	}
	return "lower " + key
}

// traceBegins reports whether a trace has a packet before the run's end.
func (s subject) traceBegins() bool {
	end, known := s.end()
	if s.traffic.Trace == nil {
		return true // A sweep's folder has only the file's digest.
	}
	first := s.traffic.Trace.Reader()
	return !known || !first.Next() || s.traffic.Start+first.At < end
}

// trackBegins reports whether a track has a row by the run's end.
func (s subject) trackBegins() bool {
	end, known := s.end()
	return !known || len(s.node.TrackPoints) == 0 || s.node.TrackPoints[0].At <= end
}
