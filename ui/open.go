package ui

import (
	"context"
	"path/filepath"
	"slices"

	"alcance/app"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/workspace"
	"alcance/data/dem"
	"alcance/data/source"
	"alcance/text"
	"alcance/ui/browse"
)

func (w *window) askOpen() { w.askOpenAs("") }

// askOpenAs asks for a file, which is offered for a role unless that is empty.
func (w *window) askOpenAs(role scene.Role) {
	if w.inDialog() || w.busy() {
		return
	}
	browse.Show(w, browse.Request{
		Title: w.say("Open a file"), Action: w.say("Open"), Language: w.language,
		Folder: w.folder, Extensions: workspace.Extensions(),
	}, func(path string) { w.openAs([]string{path}, role) })
}

// open opens files of any kind.
func (w *window) open(paths []string) { w.openAs(paths, "") }

func (w *window) openAs(paths []string, role scene.Role) {
	if w.busy() {
		return
	}
	var features, dems []string
	for _, path := range scene.WithoutSidecars(paths) {
		if absolute, err := filepath.Abs(path); err == nil {
			path, w.folder = absolute, filepath.Dir(absolute)
		}
		switch workspace.KindOf(path) {
		case workspace.Project:
			w.openProject(path)
			return
		case workspace.BaseMap:
			w.chooseBaseMap(path)
		case workspace.Elevation:
			dems = append(dems, path)
		case workspace.Features:
			features = append(features, path)
		}
	}
	w.openFeatures(features, role, func() {
		w.readGround(dems, w.work.State().Scene.DEMOptions)
		w.offerBaseMap()
	})
}

// openFeatures adds the files one after another, asking about each that is not plainly a trail, and then calls then.
func (w *window) openFeatures(paths []string, role scene.Role, then func()) {
	if len(paths) == 0 {
		then()
		return
	}
	next := func() { w.openFeatures(paths[1:], role, then) }
	p := newImportPanel(w, paths[0], role, next)
	p.read(func() {
		if p.err == nil && p.file.Layers[0].Role == scene.Trail && (role == "" || role == scene.Trail) {
			p.add()
		} else {
			p.ask()
		}
	})
}

// addLayers adds layers to the project, and turns to a planner that can use them if the present one has
// nothing to plan.
func (w *window) addLayers(layers []scene.Layer) {
	w.change(func(s *workspace.State) {
		s.Scene.Layers = append(s.Scene.Layers, layers...)
		for _, p := range app.Planners() {
			idle := s.ActivePlanner().Missing(s.Scene.Has) != nil
			if idle && p.Inputs[0].Required && p.Missing(s.Scene.Has) == nil {
				s.Planner = p.Name
			}
		}
	})
	w.zoomToAll()
}

// readGround adds DEM files, of which there may be none, and brings the window of heights up to date with the layers.
func (w *window) readGround(added []string, options source.Options) {
	s := w.work.State().Scene
	if len(added) > 0 {
		s.DEM, s.DEMOptions = nil, options
		s.DEMFiles = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.DEMFiles, added))))
	}
	if len(s.DEMFiles) == 0 {
		return
	}
	var raster *dem.Raster
	var warnings []text.Message
	w.perform(text.New("Reading the ground"), func(ctx context.Context, _ func(planner.Progress)) (err error) {
		raster, warnings, err = workspace.ReadGround(s.WithContext(ctx))
		return err
	}, func() {
		wasEmpty := w.work.State().IsEmpty()
		edit := w.work.Amend
		if len(added) > 0 {
			edit = w.work.Change
		}
		if raster != s.DEM {
			edit(func(state *workspace.State) {
				state.Scene.DEM, state.Scene.DEMFiles, state.Scene.DEMOptions = raster, s.DEMFiles, s.DEMOptions
			})
		}
		if len(added) == 1 { // one of several tiles would not bring the ground back
			w.remember(added[0])
		}
		w.refresh()
		if wasEmpty {
			w.zoomToAll()
			w.offerBaseMap()
		}
		for _, warning := range warnings {
			w.status.tell(w.explain(warning))
		}
	})
}

func (w *window) getElevation() {
	address, s := w.elevationAddress(), w.work.State().Scene
	w.withConsent(address, func() {
		var raster *dem.Raster
		stage := text.New("Getting the elevation")
		w.perform(stage, func(ctx context.Context, progress func(planner.Progress)) (err error) {
			tell := func(done float64) { progress(planner.Progress{Stage: stage, Done: done}) }
			raster, err = app.GetElevation(ctx, address, &s, tell)
			return err
		}, func() {
			w.change(func(s *workspace.State) { s.Scene.DEM, s.Scene.DEMFiles = raster, nil })
		})
	})
}

func (w *window) zoomToAll() {
	if extent, ok := w.work.State().Extent(); ok {
		w.chart.Fit(extent)
	}
}
