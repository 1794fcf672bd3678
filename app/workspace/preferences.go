package workspace

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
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
	BaseMap string `json:"base_map"`
	// LastBaseMap is what the switch on the map turns back on, and BaseMapOffered tells that the user has been asked.
	LastBaseMap    string `json:"last_base_map"`
	BaseMapOffered bool   `json:"base_map_offered"`
	TileAddress    string `json:"tile_address"`
	TileCredit     string `json:"tile_credit"`
	ElevationURL   string `json:"elevation_address"`
	// AgreedHosts are the servers that the user has agreed to contact.
	AgreedHosts []string `json:"agreed_hosts"`
	Recent      []string `json:"recent"`
	// Presets holds named settings for each planner.
	Presets map[string]map[string]map[string]string `json:"presets"`

	// known is the JSON of the preferences as they were last loaded or saved here.
	known []byte
}

// Folder returns where preferences are kept and, except on Windows, autosaves.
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
	if err != nil { // another program may only be holding it
		return p, text.New("%s: %s", path, safefile.Cause(err))
	}
	err = json.Unmarshal(data, p)
	if err == nil {
		p.known, err = json.Marshal(p)
		return p, err
	}
	aside := path + ".damaged"
	err = errors.Join(err, os.Rename(path, aside))
	return &Preferences{}, text.New(
		"%s could not be read, so it is kept as %s and the defaults are used: %s", path, aside, err)
}

// Save writes the preferences. Whatever has not been changed here stays as other windows have saved it.
func (p *Preferences) Save() error {
	if err := os.MkdirAll(Folder(), 0o700); err != nil {
		return err
	}
	ours, err := json.Marshal(p)
	if err != nil {
		return err
	}
	known := p.known
	if known == nil {
		known, err = json.Marshal(Preferences{})
		if err != nil {
			return err
		}
	}
	theirs, err := os.ReadFile(preferencesPath())
	if err != nil || !json.Valid(theirs) {
		known, theirs = nil, nil
	}
	merged, err := merge(known, ours, theirs)
	if err != nil {
		return err
	}
	err = safefile.Write(preferencesPath(), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(merged)
	})
	if err == nil {
		p.known = ours
	}
	return err
}

// merge is a three-way merge of JSON values, of which nil is one that is absent. Objects are merged key by key, and
// where both sides have changed anything else, ours wins.
func merge(base, ours, theirs json.RawMessage) (json.RawMessage, error) {
	if bytes.Equal(base, ours) {
		return theirs, nil
	}
	baseKeys, ourKeys, merged := keysOf(base), keysOf(ours), keysOf(theirs)
	if ourKeys == nil || merged == nil {
		return ours, nil
	}
	for _, key := range slices.Concat(slices.Collect(maps.Keys(baseKeys)), slices.Collect(maps.Keys(ourKeys))) {
		value, err := merge(baseKeys[key], ourKeys[key], merged[key])
		if err != nil {
			return nil, err
		}
		merged[key] = value
	}
	maps.DeleteFunc(merged, func(_ string, value json.RawMessage) bool { return value == nil })
	return json.Marshal(merged)
}

// keysOf returns the members of a JSON object, or nil for any other value.
func keysOf(value json.RawMessage) map[string]json.RawMessage {
	var members map[string]json.RawMessage
	_ = json.Unmarshal(value, &members) // it fails for what is no object
	return members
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
	if settings == nil {
		delete(p.Presets[planner], name)
	} else {
		p.Presets[planner][name] = settings
	}
}
