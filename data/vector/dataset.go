package vector

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"io"
	"os"
	"slices"
	"strings"

	"alcance/data/gdal"
	"alcance/data/safefile"
	"alcance/data/source"
	"alcance/text"
)

// A dataset is a file, or an entry of a zip archive.
type dataset struct{ path, entry string }

// gdalName returns the name by which GDAL opens it.
func (d dataset) gdalName() string {
	if d.entry == "" {
		return d.path
	}
	return gdal.InZip(d.path, d.entry)
}

func (d dataset) open() (io.ReadCloser, error) {
	if d.entry == "" {
		return os.Open(d.path)
	}
	return source.OpenEntry(d.path, d.entry)
}

// unreadable says why GDAL could not read it, in our own words.
func (d dataset) unreadable() error {
	var why error
	if file, err := d.open(); err == nil {
		defer file.Close()
		why = source.Diagnose(file)
	}
	switch {
	case why != nil:
	case source.Ext(d.gdalName()) == ".shp":
		why = text.New("it is a Shapefile that is damaged or lacks its .shx: keep the .shp, .shx, .dbf and .prj together")
	default:
		why = text.New("it cannot be read as GPX, KML, KMZ, GeoJSON, Shapefile, GeoPackage, TCX, FIT, OSM or DXF: " +
			"it is damaged or of another kind; open it in the program that made it, or in QGIS, and save it as one of these")
	}
	if d.entry != "" {
		return source.Named(d.entry, why)
	}
	return why
}

// datasetsIn returns the file, or the files in it.
func datasetsIn(path string) ([]dataset, error) {
	path, err := source.Check(path)
	if err != nil {
		return nil, err
	}
	switch source.Ext(path) {
	case ".kmz":
		_, err = source.Entries(path, maxParsedBytes)
	case ".zip":
		entries, err := source.Entries(path, source.MaxFileBytes)
		if err != nil {
			return nil, err
		}
		if plan, isKit := planOfKit(entries); isKit {
			return []dataset{{path, plan}}, nil
		}
		for _, extensions := range [][]string{Extensions(), OwnExtensions()} {
			var found []dataset
			for _, entry := range entries {
				if ext := source.Ext(entry); ext != ".zip" && ext != ".gz" && slices.Contains(extensions, ext) {
					found = append(found, dataset{path, entry})
				}
			}
			if found != nil {
				return found, nil
			}
		}
		return nil, text.New("the archive holds no Shapefile, GPX, KML, GeoJSON or GeoPackage file")
	}
	return []dataset{{path: path}}, err
}

// planOfKit returns the GeoJSON among the entries of a field kit, whose other files repeat its features.
func planOfKit(entries []string) (plan string, isKit bool) {
	for _, entry := range entries {
		stem, isPlan := strings.CutSuffix(entry, ".geojson")
		lacks := func(ending string) bool { return !slices.Contains(entries, stem+ending) }
		if isPlan && !slices.ContainsFunc([]string{".gpx", ".kmz", ".pdf", ".xlsx"}, lacks) {
			return entry, true
		}
	}
	return "", false
}

// gunzipped returns a temporary copy, unpacked, of a file such as walk.fit.gz, or "" for any other file.
func gunzipped(ctx context.Context, path string) (string, error) {
	if source.Ext(path) != ".gz" {
		return "", nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", safefile.Cause(err)
	}
	defer func() { _ = file.Close() }() // it is only read
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		return "", dataset{path: path}.unreadable()
	}
	return temporaryCopy(ctx, source.Ext(source.Stem(path)), unpacked)
}

// rooted returns a temporary copy of KML that lacks its outermost element, with that, or "" for any other file.
func rooted(ctx context.Context, path string) (string, error) {
	head := source.Head(path)
	if !slices.Contains([]string{"Document", "Folder", "Placemark"}, source.XMLRoot(head)) {
		return "", nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return "", safefile.Cause(err)
	}
	body := declaration.ReplaceAll(decoded(data), nil)
	return temporaryCopy(ctx, ".kml", io.MultiReader(strings.NewReader(`<kml xmlns="http://www.opengis.net/kml/2.2"><Document>`),
		bytes.NewReader(body), strings.NewReader("</Document></kml>")))
}

func temporaryCopy(ctx context.Context, ext string, from io.Reader) (string, error) {
	out, err := os.CreateTemp("", "alcance-*"+ext)
	if err != nil {
		return "", safefile.Cause(err)
	}
	return out.Name(), cmp.Or(copyWhole(ctx, out, from), out.Close())
}

// copyWhole copies a file that is to be parsed in memory, unless it is too large for that.
func copyWhole(ctx context.Context, to io.Writer, from io.Reader) error {
	limited := &io.LimitedReader{R: from, N: maxParsedBytes}
	err := copyAll(ctx, to, limited)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return text.New("it is cut short or damaged (%s): download or export it again", safefile.Cause(err))
	case limited.N == 0:
		return text.New("it unpacks to more than the limit of %d MB", maxParsedBytes>>20)
	}
	return nil
}
