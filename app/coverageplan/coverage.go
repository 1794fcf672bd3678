// Package coverageplan maps the power, the margin or the best SF around a set of sites.
package coverageplan

import (
	"context"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/dem"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/coverage"
	"alcance/engine/radio"
	"alcance/text"
)

// Name is the planner's name.
const Name = "coverage"

// SettingsFor returns the settings for a map of what a plan's sites hear, given its link inspector's settings.
func SettingsFor(inspection map[string]string) map[string]string {
	settings := maps.Clone(inspection)
	settings["receiver-height"], settings["site-height"], _ = strings.Cut(inspection[link.HeightsKey], "; ")
	if inspection[link.SensitivityKey] != "" { // a totem's radio, close to the ground
		settings["radius"], settings["receiver-height"] = "0.5", "1"
	}
	return settings
}

// Planner describes the coverage map.
func Planner() planner.Planner {
	return planner.Planner{
		Name: Name, Title: text.New("Coverage map"), About: text.New("Map the received power, the margin or the best SF around some sites"),
		Inputs: []planner.Input{
			{Role: scene.Gateways, Flag: "sites", Tool: text.New("Gateway"), Help: text.New("the sites; a height_m column gives their heights")}, link.ForestInput(),
		},
		New: func() planner.Job {
			return &job{link: link.NewSettings(), show: showSF, radiusKM: 5, siteM: 30, receiverM: 1.5, powerDBm: 14, sf: radio.MaxSF, sensitivityDBm: setting.Unset()}
		},
	}
}

// What a map can show.
const (
	showPower  = "power"
	showMargin = "margin"
	showSF     = "sf"
	// noSF is the value of a cell where no SF keeps the margin.
	noSF     = radio.MaxSF + 1
	maxCells = 16_000_000
)

type job struct {
	link                       link.Settings
	show                       string
	sites                      []string
	radiusKM, siteM, receiverM float64
	powerDBm, gainDBi, sf      float64
	sensitivityDBm             float64
}

func (j *job) Fields() setting.Fields {
	return slices.Concat(setting.Fields{
		{Key: "site", Place: setting.FlagOnly, Help: text.New("a site's position"), Value: setting.List{To: &j.sites, Form: "LON,LAT", Check: setting.Parses(setting.ParseLonLat)}},
		{Key: "show", Label: text.New("Show"), Help: text.New("the received power in dBm, the margin in dB, or the lowest SF that keeps the fade margin"),
			Value: setting.Choice[string]{To: &j.show, Options: []setting.Option{
				{Key: showSF, Label: text.New("Best SF")}, {Key: showPower, Label: text.New("Received power")}, {Key: showMargin, Label: text.New("Margin (dB)")},
			}}},
		setting.Real("radius", text.New("Radius"), "km", text.New("of the map around each site"), &j.radiusKM, 0.01, 300),
		setting.Real("site-height", text.New("Antenna height"), "m", text.New("for points that state none"), &j.siteM, planner.LowestAntennaM, planner.HighestAntennaM),
		setting.Real("receiver-height", text.New("Device height"), "m", text.New("of the device in each cell, above the ground"), &j.receiverM, planner.LowestAntennaM, planner.HighestAntennaM),
	}, link.BudgetFields(&j.powerDBm, &j.gainDBi), setting.Fields{
		setting.Whole("sf", text.New("SF of the margin"), "", text.New("the margin is over this SF's sensitivity"), &j.sf, radio.MinSF, radio.MaxSF),
		link.SensitivityField(&j.sensitivityDBm),
	}.Folded(), j.link.Fields().Unfolded("model"))
}

func (j *job) Check(has func(scene.Role) bool) error {
	if len(j.sites) == 0 && !has(scene.Gateways) {
		return setting.Error{Key: "sites", Cause: text.New("there are no sites: open some or place a gateway")}
	}
	return j.link.CheckRange()
}

func (j *job) Run(ctx context.Context, s *scene.Scene, progress func(planner.Progress)) (*report.Report, error) {
	const usualMarginDB = 10
	if setting.IsSet(j.sensitivityDBm) && j.show == showSF {
		j.show = showMargin
	}
	s = s.WithPoints(scene.Gateways, setting.ParseAll(j.sites, setting.ParseLonLat))
	frame, err := vector.FrameFor(s.Features(scene.Gateways)...)
	if err != nil {
		return nil, err
	}
	var notes planner.Notes
	sites := planner.NewPoints(s.Merged(scene.Gateways), scene.Gateways, frame, &notes)
	p := coverage.Problem{ReceiverM: j.receiverM, RadiusM: 1000 * j.radiusKM}
	if p.Sites, err = sites.Ends(j.siteM, &notes); err != nil {
		return nil, err
	}
	path, err := j.link.Path(link.Usual(), link.Place{Scene: s, Frame: frame, Points: sites.At, IDs: sites.IDs, ReachM: p.RadiusM}, &notes)
	if err != nil {
		return nil, err
	}
	marginDB := j.link.Margin(usualMarginDB, j.link.Offset(p.Sites, sites.IDs), &notes)
	path.WarnIfLevel(&notes)
	path.WarnIfHopeful(&notes)
	raster, err := dem.Canvas(path.Ground.Raster, frame, orb.MultiPoint(sites.At).Bound().Pad(p.RadiusM), maxCells)
	if err != nil {
		return nil, err
	}
	if p.Cells, p.CellM, err = raster.Centres(frame); err != nil {
		return nil, err
	}
	stage := text.New("Mapping %d cells", len(p.Cells))
	progress(planner.Progress{Stage: stage})
	p.Path = path.Path
	if raster.Heights, err = coverage.Map(ctx, p, func(done float64) { progress(planner.Progress{Stage: stage, Done: done}) }); err != nil {
		return nil, err
	}
	var tally radio.Tally
	for _, site := range p.Sites {
		tally.Count(p.Path, site, radio.End{At: orb.Point{site.At[0] + p.RadiusM, site.At[1]}, HeightM: j.receiverM})
	}
	if tally.Outside() > 0 {
		notes.Add(text.New("the antennas or the radius are outside the range that the model was made for, so the map is less certain"))
	}
	r := j.report(raster, p.CellM, marginDB)
	r.Warnings, r.Sources, r.Layers = append(r.Warnings, notes...), path.Sources(), []*report.Layer{siteLayer(sites, p.Sites)}
	return r, nil
}

func siteLayer(sites planner.Points, ends []radio.End) *report.Layer {
	l := &vector.Layer{Name: "site", Shape: vector.Points, Features: sites.Features, Columns: []*vector.Column{{Name: "id", Type: vector.Text, Texts: sites.IDs}}}
	height := l.AddColumn("height_m", vector.Real)
	for i, end := range ends {
		height.Numbers[i] = end.HeightM
	}
	return &report.Layer{Layer: l, Title: text.New("Sites"), Sites: true, Themes: report.Plain(report.Class{Label: text.New("Gateway"), Colour: report.Orange, Symbol: report.Triangle, Size: 15})}
}

type summary struct {
	AreaKM2      float64 `json:"area_km2"`
	CoveredShare float64 `json:"covered_share"`
	UnknownShare float64 `json:"unknown_share"`
	CellM        float64 `json:"cell_m"`
}

// report turns the raster's losses into what is to be shown.
func (j *job) report(raster *dem.Raster, cellM, marginDB float64) *report.Report {
	var inside, covered, unknown float64
	for i, lossDB := range raster.Heights {
		if math.IsInf(float64(lossDB), 1) {
			continue
		}
		if inside++; math.IsNaN(float64(lossDB)) {
			unknown++
			continue
		}
		powerDBm, sf := j.powerDBm+j.gainDBi-float64(lossDB), radio.MinSF
		for sf < noSF && powerDBm < radio.SensitivityDBm(sf)+marginDB {
			sf++
		}
		if powerDBm >= setting.Or(j.sensitivityDBm, radio.SensitivityDBm(radio.MaxSF))+marginDB {
			covered++
		}
		switch raster.Heights[i] = float32(sf); j.show {
		case showPower:
			raster.Heights[i] = float32(powerDBm)
		case showMargin:
			raster.Heights[i] = float32(powerDBm - setting.Or(j.sensitivityDBm, radio.SensitivityDBm(int(j.sf))))
		}
	}
	inside = max(inside, 1)
	s := summary{planner.Round(inside*cellM*cellM/1e6, 3), covered / inside, unknown / inside, planner.Round(cellM, 2)}
	r := &report.Report{
		Status: report.Computed, Surface: j.surface(raster),
		Headline: text.New("%s of the %.1f km² mapped is covered with a margin of %s dB", planner.Percent(s.CoveredShare), s.AreaKM2, text.Number(marginDB)),
		Findings: []text.Message{text.New("The cells are about %s wide.", text.Length(cellM))},
		Figures:  []report.Figure{{Label: text.New("Area covered"), Value: planner.Percent(s.CoveredShare)}},
	}
	if unknown > 0 {
		r.Warnings = []text.Message{text.New("%s of the map is outside the DEM, or behind ground that is, and is shown as unknown", planner.Percent(s.UnknownShare))}
	}
	r.Summary, _ = json.Marshal(s) // its numbers are all finite
	return r
}

func (j *job) surface(raster *dem.Raster) *report.Surface {
	s := &report.Surface{Raster: raster, Theme: report.Theme{Title: text.New("Best SF")}}
	if raster.Name = "lowest SF that keeps the margin; 13 is none"; j.show == showSF {
		for k, colour := range report.Ramp() {
			sf := radio.MinSF + k
			s.Theme.Classes = append(s.Theme.Classes, report.Class{Label: text.New("SF%d", sf), Below: new(float64(sf) + 0.5), Colour: colour, Size: 1})
		}
		s.Theme.Classes = append(s.Theme.Classes, report.Class{Label: text.New("No link"), Colour: report.Grey})
		return s
	}
	lowest := setting.Or(j.sensitivityDBm, radio.SensitivityDBm(radio.MaxSF))
	if s.Unit, s.Theme.Title, raster.Name = "dBm", text.New("Received power"), "received power"; j.show == showMargin {
		lowest, s.Unit, s.Theme.Title, raster.Name = 0, "dB", text.New("Margin (dB)"), "margin over the sensitivity"
	}
	const stepDB = 10
	s.Theme.Classes = []report.Class{{Label: text.New("No link"), Below: &lowest, Colour: report.Grey}}
	for k, colour := range report.Ramp() {
		from := lowest + stepDB*float64(k)
		s.Theme.Classes = append(s.Theme.Classes, report.Class{Label: text.New("%s or more", text.New("%.0f %s", from, s.Unit)), Below: new(from + stepDB), Colour: colour, Size: 1})
	}
	return s
}
