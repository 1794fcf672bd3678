package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"alcance/internal/harness"
)

func loadPreferences(t *testing.T) *Preferences {
	t.Helper()
	p, err := LoadPreferences()
	must(t, err)
	return p
}

func TestTwoWindowsKeepEachOthersPreferences(t *testing.T) {
	atHome(t)
	p := loadPreferences(t)
	p.SetPreset("totems", "old", map[string]string{"seed": "1"})
	must(t, p.Save())

	first, second := loadPreferences(t), loadPreferences(t)
	first.Theme, first.Language = "dark", "en"
	first.SetPreset("totems", "old", nil)
	first.SetPreset("totems", "dense", map[string]string{"seed": "2"})
	must(t, first.Save())
	second.Language = "pt-BR"
	second.SetPreset("totems", "sparse", map[string]string{"seed": "3"})
	must(t, second.Save())
	must(t, first.Save())

	p = loadPreferences(t)
	const want = "dark pt-BR map[totems:map[dense:map[seed:2] sparse:map[seed:3]]]"
	if got := fmt.Sprintf("%s %s %v", p.Theme, p.Language, p.Presets); got != want {
		t.Errorf("got %s", got)
	}
}

func TestRecentFilesAreFewAndNewestFirst(t *testing.T) {
	var p Preferences
	for _, name := range "abcdefghijd" {
		p.AddRecent("/" + string(name))
	}
	if got := strings.ReplaceAll(strings.Join(p.Recent, ""), filepath.Dir(p.Recent[0]), ""); got != "djihgfec" {
		t.Errorf("got %s", got)
	}
}

func TestDamagedPreferencesAreSetAside(t *testing.T) {
	atHome(t)
	must(t, os.MkdirAll(Folder(), 0o700))
	path := harness.Write(t, Folder(), "preferences.json", `{"theme": "dark", "recent": 3}`)
	p, err := LoadPreferences()
	kept, _ := os.ReadFile(path + ".damaged")
	if !strings.Contains(fmt.Sprint(err), "the defaults are used") || p.Theme != "" || !strings.Contains(string(kept), "dark") {
		t.Errorf("got %+v, %v", p, err)
	}
}
