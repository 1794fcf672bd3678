package windows_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"alcance/app"
	"alcance/app/planner"
	"alcance/app/workspace"
	"alcance/internal/harness"
)

// These tests share one Windows user, so they run one at a time.

// A desk is a screen, and a folder with accents and spaces in its name, for a user who has never run Alcance.
type desk struct {
	*harness.Screen
	t      *testing.T
	folder string
}

func newDesk(t *testing.T, screenOptions ...string) desk {
	t.Helper()
	installed(t, "alcance.exe")
	for _, kept := range inProfile(t, "alcance") {
		if err := os.RemoveAll(kept); err != nil {
			t.Fatal(err)
		}
	}
	screen := harness.NewScreen(t, screenOptions...)
	screen.UseBrazilianKeyboard()
	return desk{screen, t, newFolder(t, accented)}
}

const accented = "São João do Cipó (ação)"

func newFolder(t *testing.T, name string) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), name)
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	return folder
}

// inProfile returns what matches a pattern in the user's roaming and local data.
func inProfile(t *testing.T, pattern string) []string {
	t.Helper()
	prefix := os.Getenv("WINEPREFIX")
	if prefix == "" {
		t.Fatal("WINEPREFIX must name a prefix for tests")
	}
	found, _ := filepath.Glob(filepath.Join(prefix, "drive_c/users/*/AppData/*", pattern))
	return found
}

func (d desk) path(name string) string { return filepath.Join(d.folder, name) }

// alcance returns the program, to start in its own folder.
func (d desk) alcance(args ...string) *exec.Cmd {
	return wine(d.t, installed(d.t, ""), "alcance.exe", args...)
}

// system returns one of Windows's own commands.
func (d desk) system(args ...string) *exec.Cmd {
	cmd := d.alcance()
	cmd.Args = append(cmd.Args[:1], args...)
	return cmd
}

// export exports the plan under a name, and returns the file.
func (d desk) export(name string) []byte {
	d.Keys("ctrl+e")
	d.Enter(name)
	var contents []byte
	d.Until(name, func() bool {
		contents, _ = os.ReadFile(d.path(name))
		return contents != nil && !strings.Contains(d.Title(), "Working")
	})
	return contents
}

// wantEnd waits for the program to end with a status.
func (d desk) wantEnd(status int) {
	d.t.Helper()
	d.Until("the window to go", func() bool { return d.Title() == "" })
	_ = d.Program.Wait()
	if got := d.Program.ProcessState.ExitCode(); got != status {
		d.t.Errorf("it ended with %d, not %d", got, status)
	}
}

func (d desk) quit() {
	d.t.Helper()
	d.Keys("ctrl+q")
	d.wantEnd(0)
}

func TestTheWindowOpensPlansSavesAndExports(t *testing.T) {
	d := newDesk(t)
	d.folder = newFolder(t, "Praça do parque") // which can be typed
	if demo := harness.Run(t, wine(t, d.folder, "alcance-cli.exe", "demo", "park", "-o", ".")); demo.Status != 0 {
		t.Fatal(demo.Stderr)
	}
	d.Open(d.alcance())
	d.Photograph("welcome")
	d.Keys("ctrl+o")
	d.Photograph("open")
	d.Enter(`"` + windowsPath(d.path("demo-park-dem.tif")) + `"`) // as "Copy as path" gives it
	d.WaitTitle("Untitled* - Alcance")
	d.Keys("ctrl+o")
	d.Photograph("open-folder")
	d.Enter("demo-park-trail.geojson")
	d.Until("the plan", func() bool {
		if d.Title() == "Untitled* - Alcance" { // it is refused while the trail is being read
			d.Keys("ctrl+r")
		}
		return strings.Contains(d.Title(), "totems cover 100%")
	})
	planned := strings.TrimPrefix(d.Title(), "Untitled*")
	d.Keys("ctrl+s")
	d.Enter("Serra da Onça")
	d.WaitTitle("Serra da Onça.alcance" + planned)
	if pdf := d.export("licença.pdf"); !strings.HasPrefix(string(pdf), "%PDF-") {
		t.Errorf("the report starts %.20q", pdf)
	}
	d.Photograph("plan")
	d.quit()
	if hidden, _ := filepath.Glob(d.path(".*")); hidden != nil {
		t.Errorf("temporary files are left: %v", hidden)
	}

	// The project alone, moved elsewhere and opened as by a double click.
	saved := d.path("Serra da Onça.alcance")
	d.folder = newFolder(t, accented)
	if err := os.Rename(saved, d.path("Serra da Onça.alcance")); err != nil {
		t.Fatal(err)
	}
	// Unlike Windows, Wine 8 reads only the machine's file types, and not the user's.
	merge := d.system("reg", "copy", `HKCU\Software\Classes`, `HKLM\Software\Classes`, "/s", "/f")
	if err := merge.Run(); err != nil {
		t.Fatal("the user has no file types:", err)
	}
	d.Open(d.system("start", "/wait", windowsPath(d.path("Serra da Onça.alcance"))))
	d.WaitTitle("Serra da Onça.alcance" + planned)
	d.export("orçamento do plano.geojson")
	d.quit()
	r := harness.ReadJSON[harness.Report](t, d.path("orçamento do plano.geojson"))
	if r.Summary.CoveredShare != 1 || len(r.Of("totem")) != r.Summary.Totems || r.Summary.Totems == 0 {
		t.Errorf("the export has %d totems and the summary %+v", len(r.Of("totem")), r.Summary)
	}
	onLinux, err := workspace.Load(d.path("Serra da Onça.alcance"))
	if err != nil || !strings.Contains(planned, onLinux.State().Plan().Headline.String()) {
		t.Errorf("the project does not open with its plan on Linux: %v", err)
	}
}

func TestCancelKeepsTheBestPlan(t *testing.T) {
	const cancelX, cancelY = 230, 685
	d := newDesk(t)
	demos := app.Demos()
	endless := workspace.OfDemo(demos[slices.IndexFunc(demos, func(d app.Demo) bool { return d.Name == "park" })])
	for key, value := range map[string]string{"effort": "1000", "time-limit": "3600", "budget": "20"} {
		endless.Set(key, value)
	}
	if err := workspace.New(endless, "").SaveTo(d.path("longo.alcance")).Write(); err != nil {
		t.Fatal(err)
	}
	d.Open(d.alcance(windowsPath(d.path("longo.alcance"))))
	d.WaitTitle("longo.alcance - Alcance")
	// A busy machine may have no plan yet, and is then given longer.
	search := time.Second
	d.Until("a plan", func() bool {
		d.Keys("ctrl+r")
		d.WaitTitle("Working")
		time.Sleep(search)
		search *= 2
		d.Photograph("searching")
		d.Click(cancelX, cancelY)
		d.Until("the search to stop", func() bool { return !strings.Contains(d.Title(), "Working") })
		return strings.Contains(d.Title(), "totems cover")
	})
	d.export("parado.geojson")
	r := harness.ReadJSON[harness.Report](t, d.path("parado.geojson"))
	if len(r.Of("totem")) == 0 || !slices.Contains(r.Summary.Warnings, planner.Stopped().String()) {
		t.Errorf("the export has %d totems and the summary %+v", len(r.Of("totem")), r.Summary)
	}
	d.Kill()
}

// inPortuguese has Wine take Windows to be Brazilian. It goes by the name of a locale that must exist.
func (d desk) inPortuguese(cmd *exec.Cmd) *exec.Cmd {
	const name = "pt_BR.UTF-8"
	locales := d.t.TempDir()
	if err := os.Symlink("/usr/lib/locale/C.utf8", filepath.Join(locales, name)); err != nil {
		d.t.Fatal(err)
	}
	cmd.Env = append(cmd.Env, "LOCPATH="+locales, "LC_ALL="+name, "LANGUAGE=")
	return cmd
}

func TestAPortugueseWindowRecoversItsWork(t *testing.T) {
	d := newDesk(t)
	d.Open(d.inPortuguese(d.alcance("--demo", "park")))
	d.WaitTitle("totens cobrem 100%")
	title := d.Title()
	d.Photograph("portuguese")
	d.Until("the autosave", func() bool {
		return slices.ContainsFunc(inProfile(t, "alcance/recovery/[0-9]*.alcance"), func(path string) bool {
			kept, err := workspace.Load(path)
			return err == nil && kept.State().Plan() != nil
		})
	})
	d.Kill()
	d.Open(d.inPortuguese(d.alcance()))
	d.Photograph("recovery")
	d.Until("the recovery", func() bool {
		d.Keys("space")
		return d.Title() == title
	})
	d.Kill()
}

func TestWithoutOpenGLAMessageSaysWhatToDo(t *testing.T) {
	d := newDesk(t, "-extension", "GLX")
	var said strings.Builder
	cmd := d.inPortuguese(d.alcance())
	cmd.Stderr = &said
	d.Open(cmd)
	d.Photograph("no-opengl")
	d.Keys("Return")
	d.wantEnd(1)
	if words := said.String(); !strings.Contains(words, "não oferece OpenGL") || !strings.Contains(words, "alcance-cli") {
		t.Errorf("it says %q", words)
	}
}

func TestTheWindowsAnswersReachARedirection(t *testing.T) {
	if o := harness.Run(t, wine(t, t.TempDir(), "alcance.exe", "--version")); o.Stdout != "Alcance "+app.Version+"\n" {
		t.Errorf("--version gives %+v", o)
	}
	if o := harness.Run(t, wine(t, t.TempDir(), "alcance.exe", "--colour")); o.Status != 2 || !strings.Contains(o.Stderr, "--colour") {
		t.Errorf("an unknown flag gives %+v", o)
	}
}
