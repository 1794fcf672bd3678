package link

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"alcance/app/internal/ident"
	"alcance/app/internal/linkfit"
	"alcance/app/planner"
	"alcance/app/setting"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/text"
)

func (s *Settings) calibrationFields() setting.Fields {
	return setting.Fields{
		{
			Key: CalibrationKey, Label: text.New("Calibrated model"),
			Help:  text.New("a model that a calibration saved; it also sets the fade margin"),
			Value: setting.Document{To: &s.calibration, Check: setting.Parses(ParseCalibration)},
		},
		setting.Real("reliability", text.New("Reliability"), "0–1",
			text.New("with a calibrated model, the least chance that a packet is heard on a link that a plan uses"),
			&s.reliability, 0.5, 0.9999),
	}
}

// usualSpreadDB is the spread that is assumed with no calibration: a common figure for shadowing.
const usualSpreadDB = 8

// calibrate gives a path what the calibration in use, if any, knows beyond its law.
func (s *Settings) calibrate(p *radio.Path, place Place, notes *planner.Notes) {
	p.SpreadDB = usualSpreadDB
	c := s.Calibration()
	if c == nil {
		return
	}
	p.SpreadDB = c.NewSpreadDB
	c.warnIfUnlike(p, notes)
	const sameBand = 0.03 // 868 and 915 MHz are 5% apart
	if math.Abs(p.FrequencyMHz/c.FrequencyMHz-1) > sameBand {
		notes.Add(text.New("the model was calibrated at %.0f MHz and is used at %.0f MHz, another band, "+
			"for which it is not corrected", c.FrequencyMHz, p.FrequencyMHz))
	}
	if c.Survey == nil {
		notes.Add(text.New("this model was fitted only to the packets that arrived, so it is too hopeful, " +
			"most of all far away: calibrate again from its survey"))
		return
	}
	reliability := reachable(c.Survey, s.reliability, notes)
	fit := c.Survey.In(place.Frame, reliability)
	warnIfElsewhere(fit, place, notes)
	warnOfGateways(fit, place, reliability, notes)
	p.Fit = fit
}

// reachable returns the reliability asked or, if packets lost at random keep every link from it, nearly the best there
// is.
func reachable(m *linkfit.Model, reliability float64, notes *planner.Notes) float64 {
	const nearly = 0.98
	if reliability < 1-m.Other.LostShare {
		const most = 0.75
		if m.Other.LostShare > most*(1-reliability) {
			notes.Add(text.New("the survey lost %.1f%% of packets however strong they were, so only very strong links "+
				"have a chance of %.2f%%: a lower reliability would reach much farther",
				100*m.Other.LostShare, 100*reliability))
		}
		return reliability
	}
	lowered := max(math.Floor(100*nearly*(1-m.Other.LostShare))/100, (1-m.Other.LostShare)/2)
	notes.Add(text.New("a reliability of %.2f%% is out of reach: the survey lost %.1f%% of packets however strong they "+
		"were, as collisions do, so links are accepted at a chance of %.0f%%; repeat packets or add gateways for more",
		100*reliability, 100*m.Other.LostShare, 100*lowered))
	return lowered
}

// warnIfElsewhere notes that most of a plan is far from the survey.
func warnIfElsewhere(fit *linkfit.Predictor, place Place, notes *planner.Notes) {
	const mostTried = 200
	tried, remote := 0, 0
	for i := 0; i < len(place.Points); i += len(place.Points)/mostTried + 1 {
		tried++
		if fit.Remote(place.Points[i]) {
			remote++
		}
	}
	if 2*remote <= tried {
		return
	}
	nearestM, here := math.Inf(1), place.Frame.ToLonLat(orb.MultiPoint(place.Points).Bound().Center())
	for _, p := range fit.Places {
		nearestM = min(nearestM, geo.DistanceM(p.LonLat, here))
	}
	notes.Add(text.New("the model was calibrated in another region, %s from the middle of this one: only its general "+
		"law applies, with a wider spread, and the land here may differ by more than that", text.Length(nearestM)))
}

// warnOfGateways names the surveyed gateways of a plan that have moved, and those that lose too many packets.
func warnOfGateways(fit *linkfit.Predictor, place Place, reliability float64, notes *planner.Notes) {
	namesakes := map[string][]int{}
	for _, gateway := range fit.Gateways {
		namesakes[ident.Fold(gateway.ID)] = nil
	}
	for i, id := range place.IDs[:min(len(place.IDs), len(place.Points))] {
		key := ident.Fold(id)
		if points, surveyed := namesakes[key]; surveyed {
			namesakes[key] = append(points, i)
		}
	}
	var moved, lossy []int
	for g, gateway := range fit.Gateways {
		named, stands := -1, false
		for _, i := range namesakes[ident.Fold(gateway.ID)] {
			named, stands = i, stands || fit.Stands(g, place.Points[i])
		}
		switch {
		case named >= 0 && !stands:
			moved = append(moved, named)
		case stands && reliability >= 1-gateway.LostShare:
			lossy = append(lossy, named)
		}
	}
	if moved != nil {
		notes.Add(text.New("gateways that are not where they were surveyed, and are taken as new ones: %s",
			planner.Named(place.IDs, moved)))
	}
	if lossy != nil {
		notes.Add(text.New("gateways that missed so many strong packets in the survey that none of their links has a "+
			"chance of %s: %s; check them, or ask for a lower reliability",
			planner.Percent(reliability), planner.Named(place.IDs, lossy)))
	}
}

// warnIfUnlike notes that a path has not the same ground and trees in use as the calibration had.
func (c *Calibration) warnIfUnlike(p *radio.Path, notes *planner.Notes) {
	switch hasGround, hasTrees := p.Ground != nil, p.Canopy != nil; {
	case c.Terrain && !hasGround, c.Vegetation && !hasTrees:
		notes.Add(text.New("the model was calibrated with ground or trees that this plan lacks, " +
			"so it is too hopeful here: add them"))
	case !c.Terrain && hasGround, !c.Vegetation && hasTrees:
		notes.Add(text.New("the model was calibrated without the ground or trees that this plan has, " +
			"so part of their loss is counted twice"))
	}
}

// Margin settles the fade margin: the one given, else the one that a calibration's spread and the reliability ask for,
// else the planner's usual. surveyed tells that the calibration has an offset for every gateway. A model with a survey
// gives each link its own margin, so this one is then extra, and 0 unless it was given.
func (s *Settings) Margin(usualDB float64, surveyed bool, notes *planner.Notes) float64 {
	switch c := s.Calibration(); {
	case c == nil:
	case c.Survey != nil:
		usualDB = 0
	case !setting.IsSet(s.marginDB):
		spreadDB := c.NewSpreadDB
		if surveyed {
			spreadDB = c.SpreadDB
		}
		s.marginDB = MarginDB(spreadDB, s.reliability)
		notes.Add(text.New("the fade margin is %.1f dB, for %s of links to hold with the survey's spread of %.1f "+
			"dB; a survey holds only the packets that arrived, so the real loss may be higher",
			s.marginDB, planner.Percent(s.reliability), spreadDB))
	}
	s.marginDB = setting.Or(s.marginDB, usualDB)
	return s.marginDB
}

// Calibration returns the calibrated model in use, or nil.
func (s *Settings) Calibration() *Calibration {
	c, _ := ParseCalibration(s.calibration) // the setting has checked any that there is
	return c
}

// Offset marks the ends that the calibration knows by id, and reports whether it knows them all. A law alone gives them
// their offsets. A model with a survey numbers them, and treats each as known while it stands where it was surveyed.
func (s *Settings) Offset(ends []radio.End, ids []string) bool {
	c := s.Calibration()
	if c == nil {
		return false
	}
	all := len(ends) > 0
	if c.Survey != nil {
		numberOf := map[string]int32{}
		for k, g := range slices.Backward(c.Survey.Gateways) {
			numberOf[ident.Fold(g.ID)] = int32(k + 1)
		}
		for i := range ends {
			ends[i].Surveyed = numberOf[ident.Fold(ids[i])]
			all = all && ends[i].Surveyed > 0
		}
		return all
	}
	for i := range ends {
		offsetDB, known := c.OffsetsDB[ids[i]]
		ends[i].OffsetDB, all = offsetDB, all && known
	}
	return all
}

// FrequencyMHz returns the frequency given, or else usualMHz.
func (s *Settings) FrequencyMHz(usualMHz float64) float64 {
	return setting.Or(s.frequencyMHz, usualMHz)
}
