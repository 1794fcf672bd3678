package browse

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"fyne.io/fyne/v2/widget"
)

func TestTypedPaths(t *testing.T) {
	folder, home := "/work/park", "/home/ana"
	cases := map[string]string{
		"trilha.gpx": "/work/park/trilha.gpx", ` "/São João/a b.gpx" `: "/São João/a b.gpx", `"`: `/work/park/"`,
		"..": "/work", "~": "/home/ana", "~/a.gpx": "/home/ana/a.gpx", "~a.gpx": "/work/park/~a.gpx", "": "/work/park",
	}
	if runtime.GOOS == "windows" {
		folder, home = `D:\park`, `C:\Users\Ana`
		cases = map[string]string{
			`"C:\São João\a b.gpx"`: `C:\São João\a b.gpx`, "C:/a/b.gpx": `C:\a\b.gpx`, `a\b.gpx`: `D:\park\a\b.gpx`,
			"E:": `E:\`, `\a.gpx`: `D:\a.gpx`, `..\..`: `D:\`, `~\a.gpx`: `C:\Users\Ana\a.gpx`,
			`\\server\share`: `\\server\share\`, `"\\server\share\a.gpx"`: `\\server\share\a.gpx`,
		}
	}
	setHome(t, home)
	for typed, want := range cases {
		if got := resolve(folder, typed); got != want {
			t.Errorf("%s means %s, not %s", typed, want, got)
		}
	}
}

func TestANameThatTheSystemForbidsIsRefused(t *testing.T) {
	const want = "a file's name cannot hold any of : ?"
	if err := checkName("mapa 1:50.pdf", ":?"); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
	if err := checkName("São João (2).pdf", ":?"); err != nil {
		t.Error(err)
	}
}

func TestUpEndsAtTheRoot(t *testing.T) {
	f := show(t, Request{})
	f.enter(string(filepath.Separator))
	for _, button := range inFront[*widget.Button](f) {
		if button.Disabled() != (button.Text == "Up") {
			t.Errorf("%s is disabled: %t", button.Text, button.Disabled())
		}
	}
}

func TestStartedFromAMenuTheDialogOpensOnDocuments(t *testing.T) {
	home := t.TempDir()
	program, err := os.Executable()
	if err != nil || os.Mkdir(filepath.Join(home, "Documents"), 0o700) != nil {
		t.Fatal("cannot set up:", err)
	}
	if runtime.GOOS != "windows" { // which has its own list
		setHome(t, home)
		t.Setenv("XDG_CONFIG_HOME", home)
	}
	_, documents, _ := userFolders(home)
	for working, want := range map[string]string{home: home, filepath.Dir(program): documents} {
		t.Chdir(working)
		if got := firstFolder(); got != want {
			t.Errorf("started in %s, it opens on %s", working, got)
		}
	}
}
