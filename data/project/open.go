package project

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"alcance/data/dem"
	"alcance/data/gdal"
	"alcance/data/report"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/terrain"
	"alcance/text"
)

// Open reads a project. It never changes the file.
func Open(path string) (*Contents, error) {
	absolute, err := source.Check(path)
	if err != nil {
		return nil, source.Named(path, err)
	}
	c, err := open(absolute)
	var message text.Message
	if err != nil && !errors.As(err, &message) {
		err = text.New("it is damaged, or not an Alcance project, and was left as it is: %s", err)
	}
	if err != nil {
		return nil, source.Named(path, err)
	}
	return c, nil
}

func open(path string) (*Contents, error) {
	d, err := gdal.OpenGeoPackage(path)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	m, err := readManifest(d)
	if err != nil {
		return nil, err
	}
	c := &Contents{Planner: m.Planner, Settings: m.Settings, Current: min(max(m.Current, -1), len(m.Plans)-1)}
	if m.DEM != nil {
		if c.DEM, err = readDEM(d, m.DEM); err != nil {
			return nil, err
		}
	}
	tables := tableReader{d, map[string]*vector.Layer{}}
	for _, input := range m.Inputs {
		if input.Layer, err = tables.layer(input.Features); err != nil {
			return nil, err
		}
		c.Inputs = append(c.Inputs, input.Input)
	}
	for _, plan := range m.Plans {
		if !wellFormed(plan.Report) || len(layersOf(plan.Report)) != len(plan.Features) {
			return nil, errors.New("a plan is incomplete")
		}
		for k, l := range layersOf(plan.Report) {
			if l.Layer, err = tables.layer(plan.Features[k]); err != nil {
				return nil, err
			}
		}
		c.Plans = append(c.Plans, plan.Report)
	}
	return c, nil
}

// wellFormed checks what drawing a report relies on.
func wellFormed(r *report.Report) bool {
	return r != nil && !slices.ContainsFunc(r.Variants, func(v *report.Report) bool { return !wellFormed(v) }) &&
		!slices.ContainsFunc(r.Layers, func(l *report.Layer) bool {
			return l == nil || len(l.Themes) == 0 || slices.ContainsFunc(l.Themes, func(t report.Theme) bool { return len(t.Classes) == 0 })
		}) &&
		!slices.ContainsFunc(r.Charts, func(c *report.Chart) bool {
			return c == nil || slices.ContainsFunc(c.Series, func(s report.Series) bool { return len(s.X) != len(s.Y) })
		})
}

func readManifest(d *gdal.Dataset) (*manifest, error) {
	verdict := ""
	if err := d.Query("PRAGMA quick_check(1)", func(row gdal.Feature) { verdict = row.Text(0) }); err != nil {
		return nil, err
	} else if verdict != "ok" {
		return nil, errors.New(verdict)
	}
	values := map[string]string{}
	if err := d.Query("SELECT key, value FROM "+manifestTable, func(row gdal.Feature) { values[row.Text(0)] = row.Text(1) }); err != nil {
		return nil, err
	}
	version, err := strconv.Atoi(values["format_version"])
	if err != nil || version < 1 {
		return nil, errors.New("it states no format version")
	}
	if version > formatVersion {
		return nil, text.New("it was saved by a newer Alcance (format %d; this one reads up to %d) and was left as it is: update Alcance to open it", version, formatVersion)
	}
	m := &manifest{}
	return m, json.Unmarshal([]byte(values["manifest"]), m)
}

func readDEM(d *gdal.Dataset, stored *storedDEM) (*dem.Raster, error) {
	if info, err := d.Describe(); err != nil || info.Cols != stored.Cols || info.Rows != stored.Rows {
		return nil, errors.New("the elevation is missing or has the wrong size")
	}
	values, err := d.ReadWindow(0, 0, stored.Cols, stored.Rows)
	if err != nil {
		return nil, err
	}
	if checksum(withNoData(values)) != stored.Checksum {
		return nil, errors.New("the elevation does not match its checksum")
	}
	w := stored.Wanted
	return &dem.Raster{
		Cells: terrain.Cells{Cols: stored.Cols, Rows: stored.Rows, Heights: values}, Lattice: dem.Lattice{CRS: stored.CRS, Affine: stored.Affine},
		Name: stored.Name, Wanted: orb.Bound{Min: orb.Point{w[0], w[1]}, Max: orb.Point{w[2], w[3]}}, Coarsened: stored.Coarsened,
	}, nil
}

// A tableReader reads each table once.
type tableReader struct {
	dataset *gdal.Dataset
	read    map[string]*vector.Layer
}

func (t tableReader) layer(stored storedLayer) (*vector.Layer, error) {
	table, err := t.table(stored)
	if err != nil {
		return nil, fmt.Errorf("table %s: %w", stored.Table, err)
	}
	if stored.Count >= 0 {
		table = table.Where(func(row int) bool { return row >= stored.First && row < stored.First+stored.Count })
		if table.Len() != stored.Count {
			return nil, fmt.Errorf("table %s lacks rows", stored.Table)
		}
	}
	for i := range min(len(stored.Columns), len(table.Columns)) {
		table.Columns[i].Name = stored.Columns[i]
	}
	table.Origin = stored.Origin
	return table, nil
}

func (t tableReader) table(stored storedLayer) (*vector.Layer, error) {
	if l := t.read[stored.Table]; l != nil {
		return l, nil
	}
	layers := t.dataset.Layers()
	k := slices.IndexFunc(layers, func(l gdal.Layer) bool { return l.Name() == stored.Table })
	if k < 0 {
		return nil, errors.New("it is missing")
	}
	l := vector.NewLayerFor(stored.Name, stored.Shape, layers[k].Fields())
	t.read[stored.Table] = l
	return l, layers[k].Each(func(f gdal.Feature) error {
		return vector.DecodeWKB(f.WKB(), func(shape vector.Shape, g vector.Geometry) {
			if shape == l.Shape {
				l.AddFeature(g, f)
			}
		})
	})
}
