// Package export writes a report in the formats that other programs and people read.
package export

import (
	"io"
	"slices"
	"strings"

	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/data/source"
	"alcance/text"
)

// A Format is a kind of file that a plan can be written as.
type Format struct {
	Extension string
	Title     text.Message
}

// FormatsOf returns the formats that a report can take, the usual one first.
func FormatsOf(r *report.Report) []Format {
	formats := []Format{{".geojson", text.New("GeoJSON")}}
	if r.Surface != nil {
		formats = slices.Insert(formats, 0, Format{".tif", text.New("GeoTIFF")})
	}
	if r.Model != nil {
		formats = slices.Insert(formats, 0, Format{".json", text.New("Calibrated model")})
	}
	return formats
}

// Extensions returns the endings that choose a format.
func Extensions() []string { return []string{".geojson", ".json", ".tif"} }

// Check refuses a path whose ending chooses no format.
func Check(path string) error {
	if !slices.Contains(Extensions(), source.Ext(path)) {
		return text.New("%s: the name must end in one of %s, which chooses the format", path, strings.Join(Extensions(), ", "))
	}
	return nil
}

// Write saves r in the format that path's ending chooses. If it fails, a file that was there stays whole.
func Write(path string, r *report.Report) error {
	if err := Check(path); err != nil {
		return err
	}
	if source.Ext(path) == ".tif" {
		if r.Surface == nil {
			return text.New("%s: only a coverage map can be written as GeoTIFF", path)
		}
		return r.Surface.Raster.Finite().WriteGeoTIFF(path, r.Surface.Unit)
	}
	if source.Ext(path) == ".json" && r.Model != nil {
		return safefile.Write(path, func(w io.Writer) error { _, err := w.Write(r.Model); return err })
	}
	return safefile.Write(path, func(w io.Writer) error { return writeGeoJSON(w, r) })
}
