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

func TestAPlaceThatCannotBeWrittenIsRefused(t *testing.T) {
	f := show(t, Request{Saving: true})
	f.enter("nowhere/plan")
	f.wantWords("|Cannot be written: its folder does not exist")
	f.wantChosen("")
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
