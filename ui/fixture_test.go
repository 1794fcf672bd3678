package ui

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb"

	"alcance/app/scene"
	"alcance/app/workspace"
	"alcance/data/dem"
	"alcance/data/gdal"
	"alcance/data/vector"
	"alcance/geo"
	"alcance/terrain"
	"alcance/ui/internal/uitest"
)

// A fixture is a window under test. Its methods that act as the user wait for the workers before they return; after a
// direct call on the window, call Settle. Pass moves the clock.
type fixture struct {
	*uitest.App
	t *testing.T
	w *window
	// folder is an empty one for the test's files.
	folder string
}

// inWindow runs body on an empty window in English, offline, with preferences and caches of its own. The window's
// start is not called, since autosaving goes on for as long as the program.
func inWindow(t *testing.T, body func(*fixture)) {
	t.Helper()
	home := t.TempDir()
	for name, value := range map[string]string{
		"HOME": home, "XDG_CONFIG_HOME": filepath.Join(home, "config"), "XDG_CACHE_HOME": filepath.Join(home, "cache"),
		"USERPROFILE": home, "AppData": filepath.Join(home, "config"), "LocalAppData": filepath.Join(home, "cache"),
		"ALCANCE_OFFLINE": "1", "LANGUAGE": "en", "LC_ALL": "en_US.UTF-8",
	} {
		t.Setenv(name, value)
	}
	uitest.Run(t, func(t *testing.T, a *uitest.App) {
		body((&fixture{App: a, t: t, folder: t.TempDir()}).another())
	})
}

// withTrail is inWindow with tinyProject open.
func withTrail(t *testing.T, body func(*fixture)) {
	t.Helper()
	inWindow(t, func(f *fixture) {
		f.adopt(tinyProject())
		body(f)
	})
}

// withPlan is withTrail with a plan made.
func withPlan(t *testing.T, body func(*fixture)) {
	t.Helper()
	withTrail(t, func(f *fixture) {
		f.plan()
		body(f)
	})
}

// another opens one more window, which shares the preferences' folder.
func (f *fixture) another() *fixture {
	other := *f
	preferences, err := workspace.LoadPreferences()
	if err != nil {
		f.t.Fatal(err)
	}
	other.w = newWindow(f.App, preferences)
	other.w.folder = f.folder
	f.Settle()
	return &other
}

// tinyFrame is in open ocean, like the demos.
var tinyFrame = geo.NewFrame(orb.Point{-35, -25})

// lonLat returns the place so many metres east and north of the tiny trail's start.
func lonLat(eastM, northM float64) orb.Point {
	return vector.PositionOf(tinyFrame, geo.Point3{X: eastM, Y: northM}).LonLat()
}

// tinyProject returns a generated trail that runs 400 m east over level ground at 100 m. It plans in milliseconds.
func tinyProject() workspace.State {
	trail := &vector.Layer{Name: "Tiny trail", Shape: vector.Lines}
	name := trail.AddColumn("name", vector.Text)
	row := trail.Add(vector.Geometry{{vector.At(lonLat(0, 0)), vector.At(lonLat(400, 0))}})
	name.Texts[row] = "East"

	const cells, cellDegrees = 40, 0.0004
	centre, half := lonLat(200, 0), cells*cellDegrees/2
	extent := centre.Bound().Pad(half)
	corner := extent.LeftTop()
	s := workspace.Empty()
	s.Scene = scene.Scene{Layers: []scene.Layer{{Layer: trail, Role: scene.Trail}}, DEM: &dem.Raster{
		Name: "Tiny ground", Wanted: extent,
		Cells:   terrain.Cells{Cols: cells, Rows: cells, Heights: slices.Repeat([]float32{100}, cells*cells)},
		Lattice: dem.Lattice{CRS: gdal.LonLat(), Affine: gdal.Affine{corner[0], cellDegrees, 0, corner[1], 0, -cellDegrees}},
	}}
	s.Settings[s.Planner] = map[string]string{"effort": "0.01"}
	return s
}

func (f *fixture) adopt(s workspace.State) {
	f.w.adopt(s, "")
	f.Settle()
}

func (f *fixture) state() *workspace.State { return f.w.work.State() }

// plan presses "Make a plan", which must add one.
func (f *fixture) plan() {
	f.t.Helper()
	before := len(f.state().Plans)
	f.tap("Make a plan")
	if len(f.state().Plans) != before+1 {
		f.t.Fatalf("no plan was added; the window says:\n%s", f.words())
	}
}

// dialogs returns how many dialogs are open.
func (f *fixture) dialogs() int { return len(f.w.Canvas().Overlays().List()) }

// front returns what the user can reach: the topmost dialog, or else the window's content.
func (f *fixture) front() fyne.CanvasObject {
	if top := f.w.Canvas().Overlays().Top(); top != nil {
		return top
	}
	return f.w.Content()
}

// wordsIn returns the texts of the labels, buttons and drop-down lists on show in root.
func wordsIn(root fyne.CanvasObject) []string {
	var words []string
	for _, object := range uitest.All[fyne.Widget](root) {
		switch object := object.(type) {
		case *widget.Label:
			words = append(words, object.Text)
		case *widget.Button:
			words = append(words, object.Text)
		case *widget.Select:
			words = append(words, object.Selected)
		}
	}
	return slices.DeleteFunc(words, func(s string) bool { return s == "" })
}

// words returns what is in front, a text to a line.
func (f *fixture) words() string { return strings.Join(wordsIn(f.front()), "\n") }

func (f *fixture) wantWords(wanted ...string) {
	f.t.Helper()
	for _, want := range wanted {
		if words := f.words(); !strings.Contains(words, want) {
			f.t.Fatalf("%q is not on show in:\n%s", want, words)
		}
	}
}

func (f *fixture) wantNoWords(unwanted string) {
	f.t.Helper()
	if words := f.words(); strings.Contains(words, unwanted) {
		f.t.Fatalf("%q should not be on show in:\n%s", unwanted, words)
	}
}

// find returns the first object of a type in root that matches, and ends the test if there is none.
func find[T fyne.CanvasObject](f *fixture, root fyne.CanvasObject, what string, matches func(T) bool) T {
	f.t.Helper()
	all := uitest.All[T](root)
	k := slices.IndexFunc(all, matches)
	if k < 0 {
		f.t.Fatalf("there is no %T for %q among %q", *new(T), what, wordsIn(root))
	}
	return all[k]
}

// button returns the button in front with a label.
func (f *fixture) button(label string) *widget.Button {
	f.t.Helper()
	return find(f, f.front(), label, func(b *widget.Button) bool { return b.Text == label })
}

func (f *fixture) tap(label string) {
	f.t.Helper()
	test.Tap(f.button(label))
	f.Settle()
}

// tapIcon taps the first button in root with an icon.
func (f *fixture) tapIcon(root fyne.CanvasObject, icon fyne.Resource) {
	f.t.Helper()
	test.Tap(find(f, root, icon.Name(), func(b *widget.Button) bool { return b.Icon != nil && b.Icon.Name() == icon.Name() }))
	f.Settle()
}

// choose picks an option of the first drop-down list in front that has it.
func (f *fixture) choose(option string) {
	f.t.Helper()
	find(f, f.front(), option, func(s *widget.Select) bool { return slices.Contains(s.Options, option) }).SetSelected(option)
	f.Settle()
}

// tab brings the tab with a title to the front.
func (f *fixture) tab(title string) {
	f.t.Helper()
	titled := func(item *container.TabItem) bool { return item.Text == title }
	tabs := find(f, f.front(), title, func(tabs *container.AppTabs) bool { return slices.ContainsFunc(tabs.Items, titled) })
	tabs.SelectIndex(slices.IndexFunc(tabs.Items, titled))
	f.Settle()
}

// A typeable is an entry of Fyne's or of a form.
type typeable interface {
	fyne.CanvasObject
	fyne.Focusable
	fyne.Shortcutable
	SelectedText() string
}

// field returns the entry in front that shares the smallest container with a label, which includes its unit. With no
// label, it returns the first entry, such as that of the dialog for a file.
func (f *fixture) field(label string) typeable {
	f.t.Helper()
	if label == "" {
		return find(f, f.front(), "any entry", func(typeable) bool { return true })
	}
	for _, box := range slices.Backward(uitest.All[*fyne.Container](f.front())) {
		if entries := uitest.All[typeable](box); len(entries) > 0 && slices.Contains(wordsIn(box), label) {
			return entries[0]
		}
	}
	f.t.Fatalf("there is no field %q in:\n%s", label, f.words())
	return nil
}

// fill types over what a field holds.
func (f *fixture) fill(label, typed string) {
	f.t.Helper()
	entry := f.field(label)
	f.w.Canvas().Focus(entry)
	entry.TypedShortcut(&fyne.ShortcutSelectAll{})
	entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyBackspace})
	test.Type(entry, typed)
	f.Settle()
}

// press sends a key to whatever has the focus.
func (f *fixture) press(key fyne.KeyName) {
	f.w.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	f.Settle()
}

// menuItem returns the item of the main menu at a path of labels, such as "File", "Save".
func (f *fixture) menuItem(path ...string) *fyne.MenuItem {
	f.t.Helper()
	item := submenu("")
	for _, m := range f.w.MainMenu().Items {
		item.ChildMenu.Items = append(item.ChildMenu.Items, submenu(m.Label, m.Items...))
	}
	for _, label := range path {
		k := slices.IndexFunc(item.ChildMenu.Items, func(i *fyne.MenuItem) bool { return i.Label == label })
		if k < 0 {
			f.t.Fatalf("the menu has no %q", path)
		}
		item = item.ChildMenu.Items[k]
	}
	return item
}

func (f *fixture) menu(path ...string) {
	f.t.Helper()
	item := f.menuItem(path...)
	if item.Disabled {
		f.t.Fatalf("%q is disabled", path)
	}
	item.Action()
	f.Settle()
}

// onMap returns where the main map shows a longitude and latitude.
func (f *fixture) onMap(at orb.Point) fyne.Position {
	view := f.w.chart.View()
	x, y := view.Locate(at)
	return fyne.NewPos(float32(x/view.Scale), float32(y/view.Scale))
}

// click clicks the main map at a longitude and latitude.
func (f *fixture) click(at orb.Point) {
	test.TapAt(f.w.chart.Map, f.onMap(at))
	f.Settle()
}

func TestTheFixturePlansItsTrail(t *testing.T) {
	withPlan(t, func(f *fixture) {
		// The gateway is at the start and each totem reaches 125 m, so 400 m take three more.
		f.wantWords("4 totems cover 100% of the 400 m trail", "Trail totems")
		if heightM := f.w.chart.Height(lonLat(200, 0)); math.Abs(heightM-100) > 1e-3 {
			f.t.Errorf("the map has the ground at %g m", heightM)
		}
		f.menu("File", "Save")
		f.fill("", "tiny")
		f.tap("Save")
		if want := filepath.Join(f.folder, "tiny.alcance"); f.w.work.Path != want || f.dialogs() > 0 {
			f.t.Errorf("saved to %q, with %d dialogs left", f.w.work.Path, f.dialogs())
		}
	})
}
