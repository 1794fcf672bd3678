// Package source holds what all readers share: the options that settle what a file leaves open, the limits on size, and
// the checks made before a file is parsed.
package source

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"alcance/data/gdal"
	"alcance/data/safefile"
	"alcance/text"
)

// Limits on what is read.
const (
	MaxFileBytes     = 8 << 30
	MaxUnpackedBytes = 40 << 30
	FeatureLimit     = 10_000_000
	MaxVertices      = 20_000_000
)

// MaxFeatures is a number of features that every release reads.
//
// Deprecated: the limit is FeatureLimit.
const MaxFeatures = 5_000_000

// Local is the CRS option for plane metres around Options.Origin.
const Local = "local"

// FootM is the length of a foot.
const FootM = 0.3048

// Options settle what a file does not say.
type Options struct {
	// CRS is for a file that states none: a code such as EPSG:31983, a PROJ string, or Local.
	CRS    string
	Origin orb.Point
	// Layers picks among the layers or sheets of a file that has several.
	Layers []string
	// Columns names a table's two columns of position: east, then north.
	Columns []string
	// Swap says whether a file has latitude and longitude the wrong way round.
	Swap Swap
	// Decimal is a table's decimal mark, or 0 to tell it from the numbers.
	Decimal rune
	// HeightUnitM is the length of the unit of heights that do not state one, or 0 if it was not given.
	HeightUnitM float64
	// Where keeps only the rows that it accepts.
	Where Filter
	// Entity chooses what to read of an ANEEL base.
	Entity string
	// KeepRows asks a table's reader for its rows as they are written, besides their features.
	KeepRows bool
}

// Swap is an answer to whether latitude and longitude are swapped. The empty one is no answer.
type Swap string

// The answers.
const (
	SwapNone Swap = "no"
	SwapAll  Swap = "yes"
	SwapSome Swap = "some" // those positions that make sense only the other way round
)

// SystemFor returns the coordinate system to read a file in, given the one that it states, which may be empty.
func (o Options) SystemFor(stated gdal.CRS) (gdal.CRS, error) {
	switch {
	case stated != "":
		return stated, nil
	case o.CRS == "":
		return "", text.New("it does not say which coordinate system it is in: give one with --crs, " +
			"such as EPSG:4326 for degrees, EPSG:31983 for UTM zone 23S, or local for plane metres")
	case o.IsLocal():
		return gdal.LocalCRS(o.Origin)
	}
	crs, err := gdal.ParseCRS(o.CRS)
	if err != nil || crs == "" {
		return "", text.New("%q is not a known coordinate system: give a code such as EPSG:31983, or local", o.CRS)
	}
	return crs, nil
}

// IsLocal reports whether a file with no CRS is in plane metres.
func (o Options) IsLocal() bool { return strings.EqualFold(o.CRS, Local) }

// Check makes sure that name is a file or folder on this machine, within the limit, and returns its absolute path.
func Check(name string) (string, error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	info, err := os.Stat(absolute)
	switch {
	case err != nil:
		return "", safefile.Cause(err)
	case info.IsDir():
		return absolute, nil
	case !safefile.IsPlain(info):
		return "", text.New("it is not a plain file")
	case info.Size() == 0:
		return "", text.New("the file is empty")
	case info.Size() > MaxFileBytes:
		return "", TooLarge(info.Size(), MaxFileBytes)
	}
	file, err := os.Open(absolute)
	if err != nil {
		return "", safefile.Cause(err)
	}
	defer file.Close()
	if _, err := file.Read(make([]byte, 1)); err != nil { // on Windows, another program may have locked its bytes
		return "", safefile.Cause(err)
	}
	return absolute, nil
}

// TooLarge is the error for a size over its limit.
func TooLarge(bytes, limit int64) error {
	return text.New("it holds %d MB and the limit is %d MB: split it, or cut it to the area of the plan", bytes>>20,
		limit>>20)
}

// Ext returns a name's extension in lower case. That of a network server's file has two parts.
func Ext(name string) string {
	name = strings.ToLower(name)
	for _, double := range []string{".chirpstack.js", ".tts.json"} {
		if strings.HasSuffix(name, double) {
			return double
		}
	}
	return filepath.Ext(name)
}

// Stem returns a file's name without its folder or extension.
func Stem(name string) string { return strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)) }

// Named puts the file's name before an error or a warning about it.
func Named(name string, about error) text.Message { return text.New("%s: %s", name, about) }
