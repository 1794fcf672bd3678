package ui

import (
	"os"
	"path/filepath"
	"slices"
)

func (w *window) remember(path string) {
	w.preferences.AddRecent(path)
	w.folder = filepath.Dir(w.preferences.Recent[0])
	w.savePreferences()
	w.findRecent()
}

// findRecent looks for the files last opened or saved, off the window's thread: a network drive that is out of reach
// takes many seconds to say so. The file dialog starts beside the newest, unless a file has been opened since.
func (w *window) findRecent() {
	listed := slices.Clone(w.preferences.Recent)
	var found []string
	background(func() error {
		for _, path := range listed {
			if _, err := os.Stat(path); err == nil {
				found = append(found, path)
			}
		}
		return nil
	}, func(error) {
		if !slices.Equal(listed, w.preferences.Recent) || slices.Equal(found, w.recent) {
			return
		}
		w.recent = found
		if w.folder == "" && len(found) > 0 {
			w.folder = filepath.Dir(found[0])
		}
		w.refresh()
	})
}

// nameAmong returns a file's name, with its folder if another of paths has the same.
func nameAmong(path string, paths []string) string {
	name := filepath.Base(path)
	if slices.ContainsFunc(paths, func(other string) bool { return other != path && filepath.Base(other) == name }) {
		return name + " (" + filepath.Dir(path) + ")"
	}
	return name
}
