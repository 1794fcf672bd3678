package project

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"slices"
	"strconv"

	"alcance/data/dem"
	"alcance/data/gdal"
	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/data/vector"
)

// Save writes a project. The new file is checked before it replaces the old, so any failure leaves that one whole.
func Save(path string, c *Contents) error { return safefile.Replace(path, c.create) }

// Update is Save, but leaves alone a file whose digest is not the known one, as safefile.Update does.
func Update(path string, known safefile.Digest, c *Contents) (safefile.Digest, error) {
	return safefile.Update(path, known, c.create)
}

func (c *Contents) create(path string) error {
	m := &manifest{Planner: c.Planner, Settings: c.Settings, Current: c.Current, origin: c.Origin}
	if err := write(path, c, m); err != nil {
		return err
	}
	return readBack(path, m.DEM)
}

func write(path string, c *Contents, m *manifest) (err error) {
	d, err := start(path, c.DEM, m)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, d.Close()) }()
	if err := writeLayers(d, c, m); err != nil {
		return err
	}
	return writeManifest(d, m)
}

// readBack checks a file that has just been written, since GDAL does not report every failure to write.
func readBack(path string, ground *storedDEM) error {
	d, err := gdal.OpenGeoPackage(path)
	if err != nil {
		return err
	}
	_, err = readManifest(d)
	if err == nil && ground != nil {
		_, err = readDEM(d, ground)
	}
	return errors.Join(err, d.Close())
}

// start creates the file, with the DEM if there is one.
func start(path string, r *dem.Raster, m *manifest) (*gdal.Dataset, error) {
	if r == nil {
		return gdal.CreateGeoPackage(path)
	}
	values := withNoData(r.Heights)
	m.DEM = &storedDEM{
		Name: r.Name, Cols: r.Cols, Rows: r.Rows, CRS: r.CRS, Affine: r.Affine, Coarsened: r.Coarsened, Notes: r.Notes,
		Wanted:   [4]float64{r.Wanted.Left(), r.Wanted.Bottom(), r.Wanted.Right(), r.Wanted.Top()},
		Checksum: checksum(values),
	}
	a := r.Affine
	northUp := gdal.Affine{a[0], math.Hypot(a[1], a[4]), 0, a[3], 0, -math.Hypot(a[2], a[5])}
	info := gdal.RasterInfo{Cols: r.Cols, Rows: r.Rows, Affine: northUp, CRS: r.CRS, Unit: "m"}
	return gdal.CreateGeoPackageWithRaster(path, demTable, info, values, demNoData)
}

func withNoData(heights []float32) []float32 {
	values := slices.Clone(heights)
	for i, h := range values {
		if math.IsNaN(float64(h)) {
			values[i] = demNoData
		}
	}
	return values
}

func checksum(values []float32) uint32 {
	sum := crc32.NewIEEE()
	for chunk := range slices.Chunk(values, 1<<16) {
		_ = binary.Write(sum, binary.LittleEndian, chunk) // a hash takes everything
	}
	return sum.Sum32()
}

// writeLayers writes the tables of features, and lists them in m.
func writeLayers(d *gdal.Dataset, c *Contents, m *manifest) error {
	tables := map[string]*vector.Layer{}
	for i, input := range c.Inputs {
		table := fmt.Sprintf("input_%d_%s", i+1, input.Role)
		tables[table] = input.Layer
		m.Inputs = append(m.Inputs, storedInput{input, describe(input.Layer, table)})
	}
	for i, plan := range c.Plans {
		m.Plans = append(m.Plans, storePlan(plan, fmt.Sprintf("plan_%d_", i+1), tables))
	}
	for _, table := range slices.Sorted(maps.Keys(tables)) {
		if err := tables[table].WriteTable(d, table); err != nil {
			return err
		}
	}
	return nil
}

func writeManifest(d *gdal.Dataset, m *manifest) error {
	type entry struct{ key, value string }
	encoded, err := json.Marshal(m)
	if err != nil {
		return err
	}
	entries := []entry{{versionKey, strconv.Itoa(formatVersion)}, {manifestKey, string(encoded)}}
	if m.origin != (Origin{}) {
		origin, err := json.Marshal(m.origin)
		if err != nil {
			return err
		}
		entries = append(entries, entry{originKey, string(origin)})
	}
	fields := []gdal.Field{{Name: "key"}, {Name: "value"}}
	return d.WriteTable(manifestTable, gdal.NoGeometry, fields, len(entries), func(row int, to gdal.Row) error {
		to.SetText(0, entries[row].key)
		to.SetText(1, entries[row].value)
		return nil
	})
}

func describe(l *vector.Layer, table string) storedLayer {
	return storedLayer{
		Table: table, Count: wholeTable, Name: l.Name, Shape: l.Shape, Columns: l.ColumnNames(), Origin: l.Origin,
	}
}

// storePlan gives each of a plan's layers a table. Its variants, which may be hundreds, share one for each kind.
func storePlan(plan *report.Report, prefix string, tables map[string]*vector.Layer) storedPlan {
	stored := storedPlan{Report: plan}
	for k, l := range layersOf(plan) {
		features := describe(l.Layer, prefix+l.Name)
		if k < len(plan.Layers) {
			tables[features.Table] = l.Layer
		} else {
			features.Table += "_variants"
			if tables[features.Table] == nil {
				tables[features.Table] = l.Select(nil)
			}
			features.First, features.Count = tables[features.Table].Len(), l.Len()
			tables[features.Table].Append(l.Layer)
		}
		stored.Features = append(stored.Features, features)
	}
	return stored
}
