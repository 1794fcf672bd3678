package totemplan

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/engine/totems"
	"alcance/geo"
	"alcance/text"
)

// A Site is a scene made ready for the engine.
type Site struct {
	Frame    geo.Frame
	Problem  totems.Problem
	Settings totems.Settings
	prices
	ground   scene.Ground
	warnings []text.Message
	// asBuilt tells that the totems are only checked.
	asBuilt bool
	// limitedByMoney tells that the budget in money chooses the number of totems.
	limitedByMoney bool
	radio          string
}

// site converts the scene to metres, and puts it on the ground.
func (j *job) site(ctx context.Context, s *scene.Scene) (*Site, error) {
	s = s.WithPoints(scene.Gateways, setting.ParseAll(j.gateways, setting.ParseLonLat))
	trail := s.Merged(scene.Trail)
	frame, err := vector.FrameFor(trail)
	if err != nil {
		return nil, err
	}
	site := &Site{Frame: frame, Settings: j.settings(), prices: j.prices, radio: j.radio}
	site.Problem.Trail = TrailOf(trail, frame)
	if areas := s.Merged(scene.NoGo); areas != nil {
		site.Problem.NoGo = areas.LocalAreas(frame)
	}
	if err := site.addInterest(j, trail); err != nil {
		return nil, err
	}
	if err := site.addPlaces(s); err != nil {
		return nil, err
	}
	model, _ := j.usualLink() // which depends on the range, before addBudget settles that
	if j.reach == totems.Budget {
		if err := j.addBudget(ctx, site); err != nil {
			return nil, err
		}
	}
	if !setting.IsSet(j.cubeM) && !setting.IsSet(j.granularity) {
		site.Settings.CubeM = totems.CubeFor(site.Problem.Trail, site.Settings)
	}
	if s.HasGround() {
		err = site.addGround(s)
	} else {
		err = site.useOwnHeights(trail.Name, j.flat)
	}
	if err != nil || j.reach != totems.Budget {
		return site, err
	}
	return site, j.addPath(ctx, site, s, model)
}

// TrailOf returns the lines of a layer in metres, with NaN for the heights that they lack.
func TrailOf(l *vector.Layer, frame geo.Frame) geo.Trail {
	var trail geo.Trail
	for _, g := range l.Features {
		for _, part := range g {
			line := make([]geo.Point3, len(part))
			for i, p := range part {
				line[i] = geo.At(l.Local(frame, p), p.HeightM)
			}
			trail = append(trail, line)
		}
	}
	return trail
}

func (site *Site) addInterest(j *job, trail *vector.Layer) error {
	p := &site.Problem
	p.Stretches = setting.ParseAll(j.stretches, ParseStretch)
	for i, stretch := range p.Stretches {
		if lengthM := p.Trail.LengthM(); stretch.FromM >= lengthM {
			return text.New("the stretch %s starts past the end of the trail, which is %s long", j.stretches[i], text.Length(lengthM))
		}
	}
	if j.interestField == "" {
		return nil
	}
	if trail.Column(j.interestField) == nil {
		return text.New("%s: it has no column %q, only %q", trail.Name, j.interestField, trail.ColumnNames())
	}
	weights := site.weights(trail, j.interestField)
	for row := range weights {
		p.LineWeights = append(p.LineWeights, slices.Repeat(weights[row:row+1], len(trail.Features[row]))...)
	}
	return nil
}

// weights returns the interest of each feature from the first of the named columns. It is 1 where there is none.
func (site *Site) weights(l *vector.Layer, columns ...string) []float64 {
	weights, column := slices.Repeat([]float64{1}, l.Len()), l.Column(columns...)
	if column == nil {
		return weights
	}
	blank := 0
	var unfit source.Listing
	for row, weight := range column.Values() {
		switch {
		case column.IsNull(row):
			blank++
		case weight < 0 || math.IsNaN(weight) || math.IsInf(weight, 0):
			unfit.Add(func() text.Message { return planner.Points{Layer: l}.Cell(column, row) })
		default:
			weights[row] = weight
		}
	}
	if unfit.Count > 0 {
		site.warnings = append(site.warnings, text.New("%s: rows whose %s cannot be used, which take the default of %s: %d (%s)",
			l.Name, column.Name, text.Number(1), unfit.Count, unfit.Message()))
	}
	if blank > 0 {
		site.warnings = append(site.warnings, text.New("%s: features with no interest given, which count as 1: %d", l.Name, blank))
	}
	return weights
}

func (site *Site) addGround(s *scene.Scene) error {
	p := &site.Problem
	var points []orb.Point
	var ids []string
	for _, place := range site.places() {
		points, ids = append(points, place.At), append(ids, place.ID)
	}
	var err error
	if site.ground, err = s.Ground(site.Frame, site.bound().Pad(site.Settings.FarthestM())); err != nil {
		return err
	}
	p.Ground = site.ground.Grid
	onTrail, err := site.ground.Raster.CheckTrail(p.Ground, site.Frame, p.Trail)
	if err != nil {
		return err
	}
	atPoints, err := site.ground.Raster.CheckPoints(p.Ground, site.Frame, points, ids)
	site.warnings = slices.Concat(site.warnings, site.ground.Warnings, onTrail, atPoints, feetWarning(p.Trail, p.Ground))
	return err
}

// useOwnHeights makes do with the trail's heights, and says so.
func (site *Site) useOwnHeights(name string, flat bool) error {
	filled := 0
	for i, line := range site.Problem.Trail {
		count, ok := fillHeights(line, flat)
		if !ok {
			return text.New("%s: line %d has no heights and there is no DEM: add one (--dem), or take the ground as level (--flat)", name, i+1)
		}
		filled += count
	}
	if flat {
		site.warnings = append(site.warnings, levelGroundWarning())
		return nil
	}
	site.warnings = append(site.warnings, noDEMWarning())
	if filled > 0 {
		site.warnings = append(site.warnings, text.New("%s: points with no height, which take one from the points around them: %d", name, filled))
	}
	return nil
}

// fillHeights interpolates the heights that a line lacks and returns how many; ok is false if it has none.
func fillHeights(line []geo.Point3, flat bool) (filled int, ok bool) {
	alongM := make([]float64, len(line))
	last := -1
	for i := range line {
		if flat {
			line[i].Z = 0
		}
		if i > 0 {
			alongM[i] = alongM[i-1] + line[i].PlanDistance(line[i-1])
		}
		if math.IsNaN(line[i].Z) {
			filled++
			continue
		}
		for k := last + 1; k < i; k++ {
			line[k].Z = line[i].Z
			if last >= 0 && alongM[i] > alongM[last] {
				line[k].Z = line[last].Toward(line[i], (alongM[k]-alongM[last])/(alongM[i]-alongM[last])).Z
			}
		}
		last = i
	}
	for k := last + 1; last >= 0 && k < len(line); k++ {
		line[k].Z = line[last].Z
	}
	return filled, last >= 0
}
