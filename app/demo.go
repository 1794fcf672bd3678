package app

import (
	"os"
	"path/filepath"

	"alcance/app/scene"
	"alcance/data/demo"
	"alcance/data/export"
	"alcance/data/safefile"
	"alcance/text"
)

// A Demo is a generated scene to try a planner on.
type Demo struct {
	Name    string
	Title   text.Message
	Planner string
	// Settings are those that differ from the planner's defaults.
	Settings map[string]string
	Scene    func() scene.Scene
}

// Demos returns every demo.
func Demos() []Demo {
	return []Demo{
		{"park", text.New("Demo park"), "totems", map[string]string{"interest-field": "interest"}, func() scene.Scene {
			trails, ground := demo.Park()
			return scene.Scene{Layers: []scene.Layer{{Layer: trails, Role: scene.Trail}}, DEM: ground}
		}},
	}
}

// WriteFiles saves the demo's inputs in a folder, which it makes if need be, and returns their paths.
func (d Demo) WriteFiles(folder string) ([]string, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, text.New("%s: cannot be written: %s", folder, safefile.Cause(err))
	}
	s := d.Scene()
	var paths []string
	for _, l := range s.Layers {
		paths = append(paths, filepath.Join(folder, "demo-"+d.Name+"-"+string(l.Role)+".geojson"))
		if err := export.WriteLayer(paths[len(paths)-1], l.Layer); err != nil {
			return nil, err
		}
	}
	if s.DEM == nil {
		return paths, nil
	}
	paths = append(paths, filepath.Join(folder, "demo-"+d.Name+"-dem.tif"))
	return paths, s.DEM.WriteGeoTIFF(paths[len(paths)-1], "m")
}
