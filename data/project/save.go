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
func Save(path string, c *Contents) error {
	return safefile.Replace(path, func(temporary string) error {
		m := &manifest{Planner: c.Planner, Settings: c.Settings, Current: c.Current}
		d, err := start(temporary, c.DEM, m)
		if err != nil {
			return err
		}
		if err := cmp.Or(write(d, c, m), d.Close()); err != nil {
			return err
		}
		if d, err = gdal.OpenGeoPackage(temporary); err != nil {
			return err
		}
		if _, err = readManifest(d); err == nil && m.DEM != nil {
			_, err = readDEM(d, m.DEM)
		}
		return errors.Join(err, d.Close())
	})
}

// start creates the file, with the DEM if there is one.
func start(path string, r *dem.Raster, m *manifest) (*gdal.Dataset, error) {
	if r == nil {
		return gdal.CreateGeoPackage(path)
	}
	values := withNoData(r.Heights)
	m.DEM = &storedDEM{
		r.Name, r.Cols, r.Rows, r.CRS, r.Affine,
		[4]float64{r.Wanted.Min[0], r.Wanted.Min[1], r.Wanted.Max[0], r.Wanted.Max[1]}, r.Coarsened, checksum(values),
	}
	a := r.Affine
	northUp := gdal.Affine{a[0], math.Hypot(a[1], a[4]), 0, a[3], 0, -math.Hypot(a[2], a[5])}
	return gdal.CreateGeoPackageWithRaster(path, demTable, gdal.RasterInfo{Cols: r.Cols, Rows: r.Rows, Affine: northUp, CRS: r.CRS, Unit: "m"}, values, demNoData)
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

func write(d *gdal.Dataset, c *Contents, m *manifest) error {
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
	encoded, err := json.Marshal(m)
	if err != nil {
		return err
	}
	rows := [][2]string{{"format_version", strconv.Itoa(formatVersion)}, {"manifest", string(encoded)}}
	return d.WriteTable(manifestTable, gdal.NoGeometry, []gdal.Field{{Name: "key"}, {Name: "value"}}, len(rows), func(row int, to gdal.Row) error {
		to.SetText(0, rows[row][0])
		to.SetText(1, rows[row][1])
		return nil
	})
}

func describe(l *vector.Layer, table string) storedLayer {
	return storedLayer{Table: table, Count: -1, Name: l.Name, Shape: l.Shape, Columns: l.ColumnNames(), Origin: l.Origin}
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
