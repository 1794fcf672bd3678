package link

import (
	"context"

	"github.com/paulmach/orb"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/internal/await"
	"alcance/text"
)

// ForestInput is the input of every planner that uses these settings.
func ForestInput() planner.Input {
	return planner.Input{
		Role: scene.Forest, Flag: "forest",
		Help: text.New("trees and other clutter: areas with a canopy_m column, or a GeoTIFF of heights or of " +
			"ESA WorldCover's classes"),
	}
}

// A Place is where a plan's links are.
type Place struct {
	Scene *scene.Scene
	Frame geo.Frame
	// Points, which IDs name, must be on known ground. Links stay within ReachM of their box.
	Points []orb.Point
	IDs    []string
	ReachM float64
	// Ground, if set, is the scene's ground under all links, which the caller has read and checked.
	Ground scene.Ground
}

// A Path is the shared notion of a link, with what it was made from.
type Path struct {
	*radio.Path
	Ground scene.Ground
}

// Sources names the DEM, if one is used.
func (p Path) Sources() []string {
	if p.Ground.Raster == nil {
		return nil
	}
	return []string{p.Ground.Raster.Name}
}

// WarnIfLevel notes that no ground is in use, because there is no DEM or it was left out. It is every planner's
// warning of that, and may be called on the zero Path.
func (p Path) WarnIfLevel(notes *planner.Notes) {
	if p.Ground.Grid == nil {
		notes.Add(text.New("there is no DEM in use, so the ground is taken as level and hills block nothing"))
	}
}

// WarnIfHopeful notes that free space with no trees is a best case.
func (p Path) WarnIfHopeful(notes *planner.Notes) {
	if p.Kind == radio.FreeSpace && p.Canopy == nil {
		notes.Add(text.New("the link budget counts no trees: in a forest, give their height (--canopy) or a " +
			"calibrated model (--calibration)"))
	}
}

// Path is PathContext that stops only while it reads the ground, and only if the scene has a context.
func (s *Settings) Path(defaults radio.Model, place Place, notes *planner.Notes) (Path, error) {
	return s.PathContext(context.Background(), defaults, place, notes)
}

// PathContext returns the model, with what is blank taken from defaults, over the scene's ground and trees. It returns
// ctx's error as soon as ctx ends, even while a large DEM is being read. With an error the path has only its model.
func (s *Settings) PathContext(
	ctx context.Context, defaults radio.Model, place Place, notes *planner.Notes,
) (Path, error) {
	model, err := s.settle(defaults)
	bare := Path{Path: &radio.Path{Model: model}}
	if err != nil {
		return bare, err
	}
	if ctx.Done() != nil { // or else the scene keeps any context that it has
		place.Scene = place.Scene.WithContext(ctx)
	}
	settled := *s // work that is given up must share nothing that the caller may change
	var found planner.Notes
	p, err := await.Call(ctx, func() (Path, error) { return settled.over(ctx, model, place, &found) })
	if err != nil {
		return bare, err
	}
	notes.Add(found...)
	return p, nil
}

// over puts a model over the ground and the trees of a place.
func (s *Settings) over(ctx context.Context, model radio.Model, place Place, notes *planner.Notes) (p Path, err error) {
	if model.Kind == radio.P1812 {
		model.Conditions.LatitudeDeg = s.conditions.latitudeAt(place, notes)
	}
	p.Path = &radio.Path{Model: model}
	bound := orb.MultiPoint(place.Points).Bound().Pad(place.ReachM)
	if place.Scene.HasGround() && !s.noTerrain {
		if p.Ground, err = place.ground(bound, notes); err != nil {
			return p, err
		}
		p.Path.Ground = p.Ground.Grid
	}
	if p.Canopy, err = s.canopy(ctx, place, bound, notes); err != nil {
		return p, err
	}
	if model.Kind == radio.P1812 {
		s.explainP1812(p, place, notes)
	}
	s.calibrate(p.Path, place, notes)
	return p, nil
}

// ground returns the place's own ground or else the scene's within bound, once its points are known to be on it.
func (p Place) ground(bound orb.Bound, notes *planner.Notes) (scene.Ground, error) {
	if p.Ground.Grid != nil {
		return p.Ground, nil
	}
	ground, err := p.Scene.Ground(p.Frame, bound)
	if err != nil {
		return ground, err
	}
	warnings, err := ground.Raster.CheckPoints(ground.Grid, p.Frame, p.Points, p.IDs)
	notes.Add(append(warnings, ground.Warnings...)...)
	return ground, err
}

// IsBlank reports whether the settings leave the choice of model, trees and margin to the planner.
func (s *Settings) IsBlank() bool {
	return s.model == "" && s.calibration == "" && !(s.canopyM > 0) && !(s.marginDB > 0)
}
