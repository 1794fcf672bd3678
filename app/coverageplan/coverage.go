package coverageplan

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"alcance/app/internal/surroundings"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/dem"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/coverage"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/internal/await"
	"alcance/text"
)

const (
	usualMarginDB = 10
	maxCells      = 16_000_000
)

func (j *job) Run(ctx context.Context, s *scene.Scene, progress func(planner.Progress)) (*report.Report, error) {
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
	place := link.Place{Scene: s, Frame: frame, Points: sites.At, IDs: sites.IDs, ReachM: p.RadiusM}
	path, err := j.link.PathContext(ctx, link.Usual(), place, &notes)
	if err != nil {
		return nil, err
	}
	for k, stated := range surroundings.ReadNoting(sites, &notes) { // the worse end counts
		p.Sites[k].Environment = max(stated, path.Environment)
	}
	surveyed := j.link.Offset(p.Sites, sites.IDs)
	marginDB := j.link.Margin(usualMarginDB, surveyed, &notes)
	path.WarnIfLevel(&notes)
	path.WarnIfHopeful(&notes)

	bound := orb.MultiPoint(sites.At).Bound().Pad(p.RadiusM)
	c, err := await.Call(ctx, func() (canvas, error) { return j.newCanvas(path.Ground.Raster, frame, bound) })
	if err != nil {
		return nil, err
	}
	p.Path, p.Cells, p.CellM = path.Path, c.centres, c.rayM
	stage := text.New("Mapping %d cells", len(p.Cells))
	progress(planner.Progress{Stage: stage})
	maps, err := coverage.MapBy(ctx, p, func(done float64) { progress(planner.Progress{Stage: stage, Done: done}) },
		j.measures(p.Path)...)
	if err != nil {
		return nil, err
	}
	warnIfOutsideModel(p, &notes)
	r, err := await.Call(ctx, func() (*report.Report, error) { return j.report(c, p.Path, maps[0], maps[len(maps)-1], marginDB) })
	if err != nil {
		return nil, err
	}
	r.Warnings, r.Sources = append(r.Warnings, notes...), path.Sources()
	r.Layers = []*report.Layer{siteLayer(sites, p.Sites)}
	return r, nil
}

// measures returns what is mapped: first the budget that a cell needs, and last what is shown, if that is another.
func (j *job) measures(path *radio.Path) []coverage.Measure {
	switch {
	case j.show == showChance:
		budgetDB := j.powerDBm + j.gainDBi - j.sensitivityAt(int(j.sf))
		return []coverage.Measure{radio.Loss.NeededDB, func(l radio.Loss) float64 { return -l.Chance(budgetDB) }}
	case j.show != showSF && path.Fit != nil:
		return []coverage.Measure{radio.Loss.NeededDB, radio.Loss.TotalDB}
	}
	return []coverage.Measure{radio.Loss.NeededDB}
}

// A canvas is the raster of a map, with its cells in metres.
type canvas struct {
	raster  *dem.Raster
	centres []orb.Point
	cellM   float64
	// rayM is the spacing of the sweep's rays. Were it wider than the DEM's cells, the ground of a map's cell would
	// differ from that of its ray, and the step between them would pass for an obstacle.
	rayM float64
}

// newCanvas returns a canvas that covers bound, on the grid of a DEM that may be nil.
func (j *job) newCanvas(like *dem.Raster, frame geo.Frame, bound orb.Bound) (c canvas, err error) {
	scale := 1.0
	choose := func(demCellM float64, cells int) float64 {
		scale = j.cellScale(demCellM, cells)
		return scale
	}
	if c.raster, err = dem.ScaledCanvas(like, frame, bound, maxCells, choose); err != nil {
		return c, err
	}
	c.centres, c.cellM, err = c.raster.Centres(frame)
	const finestRayM = 0.25
	c.rayM = min(c.cellM, max(c.cellM/scale, finestRayM))
	return c, err
}

// cellScale returns how many of the DEM's cells, of which so many cover the map, go across one of the map's. Unless a
// size is set that is one, or a whole number if there are too many or they are finer than a large map can use.
func (j *job) cellScale(demCellM float64, cells int) float64 {
	const fineM, usualCells = 10, 1_000_000
	scaleFor := func(most float64) float64 { return math.Ceil(math.Sqrt(float64(cells) / most)) }
	switch {
	case j.cellM == 0:
		return 1
	case setting.IsSet(j.cellM):
		return j.cellM / demCellM
	}
	scale := max(1, min(scaleFor(usualCells), math.Round(fineM/demCellM)))
	if float64(cells)/(scale*scale) > 0.99*maxCells {
		return scaleFor(maxCells / 4)
	}
	return scale
}

// warnIfOutsideModel notes that the model was not made for the links to the edge of the map.
func warnIfOutsideModel(p coverage.Problem, notes *planner.Notes) {
	for _, site := range p.Sites {
		if !p.Path.Holds(p.RadiusM, site.HeightM, p.ReceiverM) {
			notes.Add(text.New("the antennas or the radius are outside the range that the model was made for, " +
				"so the map is less certain"))
			return
		}
	}
}

func siteLayer(sites planner.Points, ends []radio.End) *report.Layer {
	ids := &vector.Column{Name: "id", Type: vector.Text, Texts: sites.IDs}
	l := &vector.Layer{Name: "site", Shape: vector.Points, Features: sites.Features, Columns: []*vector.Column{ids}}
	height := l.AddColumn("height_m", vector.Real)
	for i, end := range ends {
		height.Numbers[i] = end.HeightM
	}
	look := report.Class{Label: text.New("Gateway"), Colour: report.Orange, Symbol: report.Triangle, Size: 15}
	return &report.Layer{Layer: l, Title: text.New("Sites"), Sites: true, Themes: report.Plain(look)}
}
