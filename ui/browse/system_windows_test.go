package browse

import (
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2/widget"
	"golang.org/x/sys/windows"
)

func TestWhatWindowsHidesIsLeftOut(t *testing.T) {
	f := show(t, Request{})
	for name, mark := range map[string]uint32{
		"a.csv": windows.FILE_ATTRIBUTE_HIDDEN, "B.csv": windows.FILE_ATTRIBUTE_SYSTEM, "zone": windows.FILE_ATTRIBUTE_SYSTEM,
	} {
		if err := windows.SetFileAttributes(windows.StringToUTF16Ptr(filepath.Join(f.folder, name)), mark); err != nil {
			t.Fatal(err)
		}
	}
	f.enter(f.folder)
	if listed := inFront[*widget.List](f)[0].Length(); listed != 2 {
		t.Errorf("%d are listed, rather than zone and base.gdb", listed)
	}
}

func TestDrivesAreOfferedAndAColonIsRefused(t *testing.T) {
	f := show(t, Request{Saving: true})
	f.enter("plan 1:50")
	f.wantWords("Windows allows")
	f.wantChosen("")
	first := drives("en")[0]
	f.tap(first.name)
	f.wantWords(first.path + "|")
}
