package compat

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"alcance/app"
	"alcance/app/setting"
	"alcance/app/workspace"
	"alcance/internal/harness"
)

// defaults holds the settings that a new project has for each planner, by key.
type defaults map[string]map[string]string

// TestOldProjectsKeepTheirSettings fails when a default changes, or a setting is added, with no word on old projects.
func TestOldProjectsKeepTheirSettings(t *testing.T) {
	for _, release := range releases(t) {
		path := filepath.Join(release, "defaults.json")
		if *recording {
			all := defaults{}
			for _, p := range app.Planners() {
				all[p.Name] = p.New().Fields().Save()
				maps.Copy(all[p.Name], p.New().Fields().Starts())
			}
			encoded, err := json.MarshalIndent(all, "", " ")
			must(t, err)
			must(t, os.WriteFile(path, append(encoded, '\n'), 0o666))
			continue
		}
		released := harness.ReadJSON[defaults](t, path)
		for _, r := range recipes {
			s, err := workspace.Open(r.path(release))
			must(t, err)
			// Its last plan saved every setting of its day, and the project only those that were changed.
			own := map[string]string{}
			for key := range released[r.planner] {
				own[key] = s.Plan().Saved[key]
			}
			checkSettings(t, r.planner, s.Plan().Saved, own)
			checkSettings(t, r.planner, s.Settings[r.planner], own)
			for name, then := range released {
				if name != r.planner {
					checkSettings(t, name, s.Settings[name], then)
				}
			}
			if t.Failed() {
				return // the other projects would say the same
			}
		}
	}
}

// checkSettings compares what a planner makes of an opened project's settings with those in effect at its release.
func checkSettings(t *testing.T, planner string, opened, then map[string]string) {
	t.Helper()
	job, err := app.PlannerNamed(planner).Load(opened)
	must(t, err)
	for key := range then {
		if job.Fields().Find(key) == nil {
			t.Errorf("%s has lost the setting %s", planner, key)
		}
	}
	for _, field := range job.Fields() {
		want, known := then[field.Key]
		if !known {
			want, known = beforeItExisted(field)
		}
		switch got := field.Value.String(); {
		case !known:
			t.Errorf("%s: say what value of the new setting %s plans as the release did: in its Former or, if that is "+
				"its default, in the file internal/compat/testdata/added/%[2]s (empty for a blank)", planner, field.Key)
		case got != want:
			t.Errorf("%s: an old project had %s at %q, and now takes %q: set the field's Former", planner, field.Key, want, got)
		}
	}
}

// beforeItExisted returns the value of a new setting that its author says was in effect before.
func beforeItExisted(field setting.Field) (value string, said bool) {
	if data, err := os.ReadFile(testdata("added", field.Key)); err == nil {
		return strings.TrimSpace(string(data)), true
	}
	return field.Former, field.Former != ""
}
