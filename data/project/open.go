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
	c := &Contents{Planner: m.Planner, Settings: m.Settings, Origin: m.origin}
	c.Current = min(max(m.Current, -1), len(m.Plans)-1)
	if m.DEM != nil {
		c.DEM, err = readDEM(d, m.DEM)
		if err != nil {
			return nil, err
		}
	}
	tables := tableReader{d, map[string]*vector.Layer{}}
	for _, input := range m.Inputs {
		input.Layer, err = tables.layer(input.Features)
		if err != nil {
			return nil, err
		}
		c.Inputs = append(c.Inputs, input.Input)
	}
	for _, plan := range m.Plans {
		if err := tables.fill(plan); err != nil {
			return nil, err
		}
		c.Plans = append(c.Plans, plan.Report)
	}
	return c, nil
}

// wellFormed checks what drawing a report relies on.
func wellFormed(r *report.Report) bool {
	if r == nil {
		return false
	}
	classless := func(t report.Theme) bool { return len(t.Classes) == 0 }
	for _, l := range r.Layers {
		if l == nil || len(l.Themes) == 0 || slices.ContainsFunc(l.Themes, classless) {
			return false
		}
	}
	ragged := func(s report.Series) bool { return len(s.X) != len(s.Y) }
	for _, c := range r.Charts {
		if c == nil || slices.ContainsFunc(c.Series, ragged) {
			return false
		}
	}
	return !slices.ContainsFunc(r.Variants, func(variant *report.Report) bool { return !wellFormed(variant) })
}

// OriginOf returns the Origin of a project, without reading the rest.
func OriginOf(path string) (Origin, error) {
	absolute, err := source.Check(path)
	if err != nil {
		return Origin{}, err
	}
	d, err := gdal.OpenGeoPackage(absolute)
	if err != nil {
		return Origin{}, err
	}
	defer d.Close()
	return readOrigin(d)
}

func readOrigin(d *gdal.Dataset) (Origin, error) {
	var origin Origin
	encoded, err := readEntry(d, originKey)
	if err != nil || encoded == "" {
		return origin, err
	}
	err = json.Unmarshal([]byte(encoded), &origin)
	return origin, err
}

// readEntry returns a value of the manifest's table, which is empty if the key has no row.
func readEntry(d *gdal.Dataset, key string) (string, error) {
	return queryText(d, fmt.Sprintf("SELECT value FROM %s WHERE key = '%s'", manifestTable, key))
}

func queryText(d *gdal.Dataset, sql string) (string, error) {
	value := ""
	err := d.Query(sql, func(row gdal.Feature) { value = row.Text(0) })
	return value, err
}

func readManifest(d *gdal.Dataset) (*manifest, error) {
	verdict, err := queryText(d, "PRAGMA quick_check(1)")
	if err != nil {
		return nil, err
	}
	if verdict != "ok" {
		return nil, errors.New(verdict)
	}
	if err := checkVersion(d); err != nil {
		return nil, err
	}
	encoded, err := readEntry(d, manifestKey)
	if err != nil {
		return nil, err
	}
	m := &manifest{}
	if err := json.Unmarshal([]byte(encoded), m); err != nil {
		return nil, err
	}
	m.origin, err = readOrigin(d)
	return m, err
}

func checkVersion(d *gdal.Dataset) error {
	stated, err := readEntry(d, versionKey)
	if err != nil {
		return err
	}
	version, err := strconv.Atoi(stated)
	if err != nil || version < 1 {
		return errors.New("it states no format version")
	}
	if version > formatVersion {
		return text.New(
			"it was saved by a newer Alcance (format %d; this one reads up to %d) and was left as it is: update Alcance to open it",
			version, formatVersion)
	}
	return nil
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
		Cells:   terrain.Cells{Cols: stored.Cols, Rows: stored.Rows, Heights: values},
		Lattice: dem.Lattice{CRS: stored.CRS, Affine: stored.Affine},
		Name:    stored.Name, Coarsened: stored.Coarsened, Notes: stored.Notes,
		Wanted: orb.Bound{Min: orb.Point{w[0], w[1]}, Max: orb.Point{w[2], w[3]}},
	}, nil
}

// A tableReader reads each table once.
type tableReader struct {
	dataset *gdal.Dataset
	read    map[string]*vector.Layer
}

// fill gives a plan's layers their features.
func (t tableReader) fill(plan storedPlan) error {
	if !wellFormed(plan.Report) || len(layersOf(plan.Report)) != len(plan.Features) {
		return errors.New("a plan is incomplete")
	}
	for k, l := range layersOf(plan.Report) {
		features, err := t.layer(plan.Features[k])
		if err != nil {
			return err
		}
		l.Layer = features
	}
	return nil
}

func (t tableReader) layer(stored storedLayer) (*vector.Layer, error) {
	table, err := t.table(stored)
	if err != nil {
		return nil, fmt.Errorf("table %s: %w", stored.Table, err)
	}
	if stored.Count > wholeTable {
		table = table.Where(func(row int) bool { return row >= stored.First && row < stored.First+stored.Count })
		if table.Len() != stored.Count {
			return nil, fmt.Errorf("table %s lacks rows", stored.Table)
		}
		// The table has the columns of all the variants that share it.
		var own []*vector.Column
		for _, name := range stored.Columns {
			column := table.Column(name)
			if column == nil {
				return nil, fmt.Errorf("table %s lacks the column %s", stored.Table, name)
			}
			own = append(own, column)
		}
		table.Columns = own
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
		if l.Shape == vector.Rows {
			l.AddFeature(nil, f)
			return nil
		}
		return vector.DecodeWKB(f.WKB(), func(shape vector.Shape, g vector.Geometry) {
			if shape == l.Shape {
				l.AddFeature(g, f)
			}
		})
	})
}
