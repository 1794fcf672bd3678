package totemplan

import (
	"context"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"alcance/app/internal/inspect"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/engine"
	"alcance/engine/radio"
	"alcance/text"
)

func (j *job) budgetFields() setting.Fields {
	own := text.New("the radio's")
	return setting.Fields{
		setting.Optional("tx-power", text.New("Transmit power"), "dBm", own, text.New("into the antenna"), &j.powerDBm, -50, 90),
		setting.Optional("sensitivity", text.New("Sensitivity"), "dBm", own, text.New("the least power that is received"), &j.sensitivityDBm, -170, 0),
		*link.BudgetFields(new(0.0), &j.gainDBi).Find("gain"),
	}.Folded()
}

const (
	// hopefulMarginDB is the usual margin over free space, which is 17 to 27 dB too hopeful for low antennas in the country.
	hopefulMarginDB, usualMarginDB = 20, 10
)

// addBudget lets a link budget decide the reach. The range is then the farthest that the budget can reach at all, which
// the model tells before any ground is read.
func (j *job) addBudget(ctx context.Context, site *Site) error {
	preset := presets[j.radio]
	model, marginDB := j.usualLink()
	path, err := j.link.PathContext(ctx, model, j.place(site, &scene.Scene{}), &planner.Notes{}) // addPath has its notes
	if err != nil {
		return err
	}
	var notes planner.Notes
	j.powerDBm, j.sensitivityDBm = setting.Or(j.powerDBm, preset.powerDBm), setting.Or(j.sensitivityDBm, preset.sensitivityDBm)
	lossDB := j.powerDBm + j.gainDBi - j.sensitivityDBm - j.link.Margin(marginDB, false, &notes)
	farthestM := max(path.Curve(j.antennaM, j.antennaM, 0).ReachM(lossDB), path.Curve(j.antennaM, j.deviceM, 0).ReachM(lossDB))
	const shortestM = 5
	if farthestM < shortestM {
		return engine.NoPlanError{Reason: text.New("a link budget of %.1f dB reaches less than %d m: raise the power or lower the margin", lossDB, shortestM)}
	}
	j.rangeM = math.Ceil(min(farthestM, setting.Or(j.rangeM, longestRangeM)))
	site.Settings, site.warnings = j.settings(), append(site.warnings, notes...)
	site.Settings.LossDB = lossDB
	return nil
}

// addPath says what a link loses over the site's ground, which must have been added, and the scene's trees.
func (j *job) addPath(ctx context.Context, site *Site, s *scene.Scene, model radio.Model) error {
	var notes planner.Notes
	path, err := j.link.PathContext(ctx, model, j.place(site, s), &notes)
	if err != nil {
		return err
	}
	path.WarnIfHopeful(&notes)
	site.Problem.Path, site.warnings = path.Path, append(site.warnings, notes...)
	return nil
}

// place returns a box about the trail's start that holds every link.
func (j *job) place(site *Site, s *scene.Scene) link.Place {
	const slackM = 1000
	box, start := site.bound(), site.Problem.Trail[0][0].XY()
	reachM := max(box.Max[0]-start[0], start[0]-box.Min[0], box.Max[1]-start[1], start[1]-box.Min[1]) +
		setting.Or(j.maxOffsetM, presets[j.radio].offsetM) + slackM
	return link.Place{
		Scene: s, Frame: site.Frame, Points: []orb.Point{start}, IDs: []string{"km 0"}, ReachM: reachM, Ground: site.ground,
	}
}

// Link implements planner.Linker. Where no budget decides the reach, free space serves for a map of coverage.
func (j *job) Link() map[string]string {
	preset := presets[j.radio]
	settings := j.link.Inspection(link.Budget{
		PowerDBm: setting.Or(j.powerDBm, preset.powerDBm), GainDBi: j.gainDBi, SensitivityDBm: setting.Or(j.sensitivityDBm, preset.sensitivityDBm), SenderM: j.antennaM, ReceiverM: j.antennaM,
	})
	if settings["model"] == "" {
		settings["model"], settings["frequency"] = string(radio.FreeSpace), fmt.Sprint(preset.frequencyMHz)
	}
	reach := j.settings()
	settings[inspect.RuleKey] = string(inspect.OfReach(reach.Reach))
	settings[inspect.RangeKey], settings[inspect.ToleranceKey] = setting.Format(reach.RangeM), setting.Format(reach.ToleranceM)
	return settings
}
