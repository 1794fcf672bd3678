package workspace

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"alcance/data/safefile"
	"alcance/text"
)

// Preferences are what a user keeps across projects.
type Preferences struct {
	// Language and Theme are empty to follow the system.
	Language string `json:"language"`
	Theme    string `json:"theme"`
	// BaseMap is an XYZ address, the path of an MBTiles file, or empty for none.
	BaseMap      string `json:"base_map"`
	TileAddress  string `json:"tile_address"`
	TileCredit   string `json:"tile_credit"`
	ElevationURL string `json:"elevation_address"`
	// AgreedHosts are the servers that the user has agreed to contact.
	AgreedHosts []string `json:"agreed_hosts"`
	Recent      []string `json:"recent"`
	// Presets holds named settings for each planner.
	Presets map[string]map[string]map[string]string `json:"presets"`
}

// Folder returns where preferences and autosaves are kept.
func Folder() string {
	folder, err := os.UserConfigDir()
	if err != nil {
		folder = os.TempDir()
	}
	return filepath.Join(folder, "alcance")
}

func preferencesPath() string { return filepath.Join(Folder(), "preferences.json") }

// LoadPreferences returns the saved preferences. If they cannot be read it sets the file aside, and returns the
// defaults with an error that says so.
func LoadPreferences() (*Preferences, error) {
	p, path := &Preferences{}, preferencesPath()
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return p, nil
	}
	if err == nil {
		if err = json.Unmarshal(data, p); err == nil {
			return p, nil
		}
	}
	aside := path + ".damaged"
	return &Preferences{}, text.New("%s could not be read, so it is kept as %s and the defaults are used: %s", path, aside, errors.Join(err, os.Rename(path, aside)))
}

// Save writes the preferences.
func (p *Preferences) Save() error {
	if err := os.MkdirAll(Folder(), 0o700); err != nil {
		return err
	}
	return safefile.Write(preferencesPath(), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(p)
	})
}

// AddRecent puts a file first among the recent ones.
func (p *Preferences) AddRecent(path string) {
	const most = 8
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	p.Recent = append([]string{path}, slices.DeleteFunc(p.Recent, func(other string) bool { return other == path })...)
	p.Recent = p.Recent[:min(len(p.Recent), most)]
}

// SetPreset keeps settings under a name, or drops the name if they are nil.
func (p *Preferences) SetPreset(planner, name string, settings map[string]string) {
	if p.Presets == nil {
		p.Presets = map[string]map[string]map[string]string{}
	}
	if p.Presets[planner] == nil {
		p.Presets[planner] = map[string]map[string]string{}
	}
	if p.Presets[planner][name] = settings; settings == nil {
		delete(p.Presets[planner], name)
	}
}
