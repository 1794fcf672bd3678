package ui

import (
	"os"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app"
	"alcance/app/scene"
	"alcance/app/workspace"
	"alcance/text"
	"alcance/ui/internal/uitest"
)

// openInput presses the button in the row of an input that is folded away.
func (f *fixture) openInput(title string) {
	f.t.Helper()
	f.w.planner.others.Open(0)
	f.Settle()
	row := find(f, f.w.planner.inputs, title, func(box *fyne.Container) bool {
		return slices.Equal(wordsIn(box), []string{title, "Open…"})
	})
	test.Tap(uitest.All[*widget.Button](row)[0])
	f.Settle()
}

func (f *fixture) wantDefault(label, want string) {
	f.t.Helper()
	if e, _ := f.field(label).(*entry); e.PlaceHolder != want {
		f.t.Errorf("a blank %s reads %q, not %q", label, e.PlaceHolder, want)
	}
}

func (f *fixture) tickOption(label string) {
	f.t.Helper()
	test.Tap(find(f, f.front(), label, func(c *widget.Check) bool { return c.Text == label }))
	f.Settle()
}

func TestTheButtonSaysWhenItOnlyChecks(t *testing.T) {
	withTrail(t, func(f *fixture) {
		f.w.draw(scene.Installed, lonLat(100, 0))
		f.Settle()
		f.tickOption("Only check what is built")
		f.tap("Check what is built")
		f.wantTitleStart("Untitled* - 1 totem covers")
		f.w.change(func(s *workspace.State) { s.Scene.Layers = s.Scene.Layers[:1] })
		f.button("Make a plan")
	})
}

func TestAHiddenSettingNeitherBlocksNorChangesAPlan(t *testing.T) {
	withTrail(t, func(f *fixture) {
		f.unfold()
		f.wantNoWords("Fade margin")
		f.wantDefault("Range (m)", "125")
		f.choose("Link budget")
		f.wantDefault("Fade margin (dB)", "20")
		f.wantWords("Free space (default)")
		f.choose("Okumura-Hata")
		f.wantDefault("Fade margin (dB)", "10")
		f.wantWords("Urban (default)")
		f.fill("Fade margin (dB)", "30")
		f.fill("Frequency (MHz)", "many")
		f.choose("Range only")
		f.plan()
		f.wantWords("4 totems cover 100%")
		if margin := f.state().Plan().Saved["margin"]; margin != "" {
			t.Errorf("the plan has a margin of %s", margin)
		}
		f.wantSetting("margin", "30")
		f.choose("ZigBee, 50 m")
		f.wantDefault("Range (m)", "50")
	})
}

func TestSelectingAPlanShowsItsSettings(t *testing.T) {
	const unlike = "These are not the settings of the plan on show."
	withPlan(t, func(f *fixture) {
		f.wantNoWords(unlike)
		f.choose("Survives one failure")
		f.wantWords(unlike)
		f.plan()
		f.wantNoWords(unlike)
		isPlans := func(s *widget.Select) bool { return slices.Equal(s.Options, planNames(f.state())) }
		find(f, f.front(), "the plans", isPlans).SetSelectedIndex(0)
		f.Settle()
		f.wantSetting("network", "connected")
		f.wantWords("Linked to a gateway")
		f.fill("Range (m)", "200")
		f.tap("Show its own")
		f.wantSetting("range", "")
		f.wantNoWords(unlike)
	})
}

func TestNumbersAreTypedAndShownAsTheLanguageWritesThem(t *testing.T) {
	withTrail(t, func(f *fixture) {
		f.fill("Range (m)", "1,500")
		f.wantSetting("range", "1500")
		f.menu("File", "Settings…")
		f.choose("Português (Brasil)")
		f.tap("OK")
		label := text.Portuguese.Sayf("Range") + " (m)"
		if e, _ := f.field(label).(*entry); e.Text != "1.500" {
			t.Errorf("the range reads %q", e.Text)
		}
		for typed, want := range map[string]string{"2.500": "2500", "1.500,00": "1500", "12,125": "12.125"} {
			f.fill(label, typed)
			f.wantSetting("range", want)
		}
		f.fill(label, "30.000")
		f.wantWords("30.000", "20.000")
	})
}

func TestStretchesBudgetsAndColumnsArePicked(t *testing.T) {
	withTrail(t, func(f *fixture) {
		f.w.planner.reveal("interest")
		f.tap("Add a row")
		f.fill("From km", "0.2")
		f.wantWords("To km: fill this in too")
		f.fill("To km", "0.1")
		f.fill("Weight", "5")
		f.wantWords("A stretch must start")
		f.fill("To km", "0.3")
		f.wantSetting("interest", "0.2-0.3=5")
		f.tapIcon(f.w.planner.content, theme.ContentRemoveIcon())
		f.wantSetting("interest", "")
		f.choose("name")
		f.wantSetting("interest-field", "name")
		f.fill("Most totems", "3")
		f.wantNoWords("Compare budgets")
	})
}

func TestGatewaysAndPowersArePicked(t *testing.T) {
	inWindow(t, func(f *fixture) {
		f.adopt(*workspaceOf("meters"))
		f.wantWords("The fewest that will do", "Share of meters to serve")
		f.choose("A number that I choose")
		f.wantWords("A number is needed")
		f.fill("Gateways in all", "3")
		f.wantSetting("place", "3")
		f.wantNoWords("Share of meters to serve")
		f.choose("None: use those that exist")
		f.wantSetting("place", "")
		f.wantNoWords("Gateway range")
		f.unfold()
		f.wantWords("AU915 (default)")
		f.choose("The paper's")
		f.wantWords("EU868 (default)", "2; 5; 8; 11; 14 (default)")
		f.wantDefault("Time between packets (s)", "1,000")
		f.tap("Choose…")
		f.tickOption("20 dBm")
		f.tickOption("18 dBm")
		f.tap("OK")
		f.wantSetting("powers", "20,18")
	})
}

func TestASensorsRadioHasAnEntryForEachFigure(t *testing.T) {
	inWindow(t, func(f *fixture) {
		f.adopt(*workspaceOf("sensors"))
		f.fill("Range (m)", "2,500") // of the last radio
		f.wantSetting("radio", "S2C,1200,33,28,0.9,250,1\nS2CPro,2500,120,31,0.9,250,1")
	})
}

func TestNoFormSpeaksOfUsualValuesAndEveryInputHasItsRow(t *testing.T) {
	inWindow(t, func(f *fixture) {
		for _, p := range app.Planners() {
			f.adopt(*workspaceOf(p.Name))
			f.unfold()
			f.w.planner.others.Open(0)
			f.Settle()
			f.wantWords("Ground", "Calibrated model")
			for _, input := range p.Inputs {
				f.wantWords(input.Role.Info().Title.String())
			}
			words := wordsIn(f.w.planner.content)
			for _, e := range uitest.All[*entry](f.w.planner.content) {
				words = append(words, e.PlaceHolder)
			}
			for _, vague := range []string{"the usual", "the radio's", "preset's", "planner's own", "="} {
				if strings.Contains(strings.ToLower(strings.Join(words, "\n")), vague) {
					t.Errorf("%s says %q", p.Name, vague)
				}
			}
		}
	})
}

func TestOpeningACalibrationPutsItToUse(t *testing.T) {
	withTrail(t, func(f *fixture) {
		model, err := os.ReadFile("../internal/compat/testdata/releases/0.1.0/model.json")
		if err != nil {
			t.Fatal(err)
		}
		f.writeFile("model.json", string(model))
		f.openInput("Calibrated model")
		f.fill("", "model.json")
		f.tap("Open")
		f.wantWords("Calibrated model: in use", "Link budget")
		f.choose("Range only")
		f.wantWords("not used with these settings")
		f.plan()
		f.tapIcon(f.w.planner.inputs, theme.ContentClearIcon())
		f.wantSetting("calibration", "")
	})
}

func TestRowsAndColumnsOfAFileArePicked(t *testing.T) {
	inWindow(t, func(f *fixture) {
		f.adopt(workspace.Empty())
		path := f.writeFile("meters.csv", "id,MUN,a,b\n1,43,-35.001,-25.001\n2,43,-35.002,-25.002\n3,51,-35.003,-25.003\n")
		f.w.openAs([]string{path}, scene.Meters)
		f.Settle()
		f.wantNoWords("Of an ANEEL base")
		isColumns := func(s *widget.Select) bool { return !slices.Contains(s.Options, "MUN") }
		columns := slices.DeleteFunc(uitest.All[*widget.Select](f.front()), isColumns)
		columns[0].SetSelected("a")
		columns[1].SetSelected("b")
		f.choose("Another system")
		f.fill("Its EPSG code", "4674")
		f.tap("Choose…")
		f.wantWords("Municipality")
		f.tickOption("43 (2 rows)")
		f.tap("OK")
		f.wantWords("IBGE code: 43")
		f.tap("Add to the project")
		if meters := f.state().Scene.Merged(scene.Meters); meters.Len() != 2 {
			t.Errorf("%d meters were kept", meters.Len())
		}
	})
}
