// Package store keeps results safe: it writes files whole or not at all, lets
// one process write to a folder or a file at a time, and never replaces an input or
// takes over a folder that holds something else.
package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	lockName = ".lock"
	// A file is written under this prefix first. One that a kill left behind is
	// overwritten by the next attempt.
	draftPrefix = ".writing-"
)

// Refusal says that a file, or something in a folder, must not be overwritten.
type Refusal struct{ error }

// Refuse makes a Refusal.
func Refuse(format string, args ...any) error { return Refusal{fmt.Errorf(format, args...)} }

// Claim makes dir if need be, and locks it until release is called or the process
// ends. The folder must be empty, or hold the marker file that says what it is.
func Claim(dir, marker string) (release func(), err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries,
		func(e fs.DirEntry) bool { return e.Name() == lockName || strings.HasPrefix(e.Name(), draftPrefix) })
	if len(entries) > 0 && !slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == marker }) {
		return nil, Refuse("%s holds %q and has no %s, so it is left alone; give --out a new or empty folder",
			dir, entries[0].Name(), marker)
	}
	release, heldByAnother := lock(filepath.Join(dir, lockName))
	if heldByAnother {
		return nil, fmt.Errorf("another axlab is writing to %s; shards that run at the same time need a folder each",
			dir)
	}
	return release, nil
}

// Write replaces a file in one step, so that a kill leaves the old one or the new.
func Write(path string, data []byte) error {
	return Stream(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Stream is Write for contents that come in pieces. If fill fails, the old file stays.
func Stream(path string, fill func(io.Writer) error) error {
	dir := filepath.Dir(path)
	draft := filepath.Join(dir, draftPrefix+filepath.Base(path))
	if err := cmp.Or(SpareInputs(path), SpareInputs(draft)); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	file, err := os.Create(draft)
	if err != nil {
		return err
	}
	if err := errors.Join(fill(file), file.Sync(), file.Close()); err != nil {
		os.Remove(draft)
		return err
	}
	return os.Rename(draft, path)
}

// WriteJSON is Write for a value, indented.
func WriteJSON(path string, v any) error {
	return Stream(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(v)
	})
}

// ReadJSON reads a file whose "version" is at most known.
func ReadJSON(path string, known int, v any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var head struct{ Version int }
	if err = json.Unmarshal(text, &head); err == nil {
		switch {
		case head.Version > known:
			return Refuse("%s is in format %d, and this axlab reads up to format %d; upgrade axlab",
				path, head.Version, known)
		case head.Version < 1:
			err = errors.New("it has no version")
		default:
			err = json.Unmarshal(text, v)
		}
	}
	if err != nil {
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}
