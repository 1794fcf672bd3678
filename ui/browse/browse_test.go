package browse

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"alcance/text"
	"alcance/ui/internal/uitest"
)

// A fixture is the dialog, open on a folder of a few files.
type fixture struct {
	t              *testing.T
	window         fyne.Window
	folder, chosen string
}

func show(t *testing.T, request Request) *fixture {
	t.Helper()
	test.NewTempApp(t)
	f := &fixture{t: t, window: test.NewTempWindow(t, widget.NewLabel("")), folder: t.TempDir()}
	for _, name := range []string{"B.csv", "a.csv", "notes.txt", ".hidden.csv", "zone/inner.csv", "base.gdb/table"} {
		path := filepath.Join(f.folder, name)
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte("old"), 0o600) != nil {
			t.Fatal("cannot write", path)
		}
	}
	setHome(t, filepath.Join(f.folder, "zone"))
	f.window.Resize(fyne.NewSize(900, 700))
	request.Action, request.Language, request.Folder = "Go", text.English, f.folder
	request.Extensions = []string{".csv", ".gdb"}
	Show(f.window, request, func(path string) { f.chosen = filepath.ToSlash(strings.TrimPrefix(path, f.folder)) })
	return f
}

func setHome(t *testing.T, home string) {
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
}

func inFront[T fyne.CanvasObject](f *fixture) []T {
	return uitest.All[T](f.window.Canvas().Overlays().Top())
}

func (f *fixture) tap(label string) {
	buttons := inFront[*widget.Button](f)
	test.Tap(buttons[slices.IndexFunc(buttons, func(b *widget.Button) bool { return b.Text == label })])
}

func (f *fixture) enter(typed string) {
	entry := inFront[*widget.Entry](f)[0]
	entry.SetText(typed)
	entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func (f *fixture) wantWords(want string) {
	f.t.Helper()
	words := ""
	for _, label := range inFront[*widget.Label](f) {
		words += label.Text + "|"
	}
	if !strings.Contains(words, want) {
		f.t.Errorf("%q is not in %q", want, words)
	}
}

func (f *fixture) wantChosen(want string) {
	f.t.Helper()
	if open := f.window.Canvas().Overlays().Top() != nil; f.chosen != want || open != (want == "") {
		f.t.Errorf("chose %q, want %q; the dialog is open: %t", f.chosen, want, open)
	}
}

func TestFoldersComeFirstAndCanBeWalked(t *testing.T) {
	f := show(t, Request{})
	var names []string
	for _, label := range inFront[*widget.Label](f) {
		if _, err := os.Stat(filepath.Join(f.folder, label.Text)); err == nil && label.Text != "" {
			names = append(names, label.Text)
		}
	}
	if !slices.Equal(names, []string{"zone", "a.csv", "B.csv", "base.gdb"}) {
		t.Errorf("listed %q", names)
	}
	list := inFront[*widget.List](f)[0]
	list.Select(0)
	f.wantWords("inner.csv")
	f.tap("Up")
	list.Select(3)
	f.tap("Go")
	f.wantChosen("/base.gdb")
}

func TestAPathCanBeTyped(t *testing.T) {
	f := show(t, Request{})
	f.enter("absent.csv")
	f.wantWords("absent.csv: there is no such file")
	f.wantChosen("")
	f.tap("Home")
	f.wantWords("inner.csv")
	f.enter(f.folder)
	f.wantWords("a.csv")
	f.enter(" ~/inner.csv ")
	f.wantChosen("/zone/inner.csv")
}

func TestReplacingAFileIsAskedAboutAndLeftToTheCaller(t *testing.T) {
	f := show(t, Request{Saving: true})
	f.enter("a")
	f.wantWords("a.csv exists already")
	f.tap("Cancel")
	f.wantChosen("")
	f.tap("Go")
	f.tap("Replace")
	f.wantChosen("/a.csv")
	if contents, _ := os.ReadFile(filepath.Join(f.folder, "a.csv")); string(contents) != "old" {
		t.Errorf("the file now holds %q", contents)
	}
}

func TestANameTakesTheEndingOfTheChosenFormat(t *testing.T) {
	for typed, want := range map[string]string{"": "/plan v1.2.gdb", "other": "/other.gdb", "other.csv": "/other.csv"} {
		f := show(t, Request{Saving: true, Name: "plan v1.2", Formats: []string{"Table", "Base"}})
		inFront[*widget.Select](f)[0].SetSelected("Base")
		if typed == "" {
			f.tap("Go")
		} else {
			f.enter(typed)
		}
		f.wantChosen(want)
	}
}

func TestTheSpaceThatOpenedTheDialogLeavesTheName(t *testing.T) {
	for typed, want := range map[string]string{" ": "/plan.csv", " my plan": "/my plan.csv"} {
		f := show(t, Request{Saving: true, Name: "plan.csv"})
		test.Type(f.window.Canvas().Focused(), typed)
		f.tap("Go")
		f.wantChosen(want)
	}
}
