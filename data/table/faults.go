package table

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"alcance/data/source"
	"alcance/data/vector"
	"alcance/text"
)

// A garbledLine cannot be split into the header's columns. The lines after it can still be read.
type garbledLine struct{ text.Message }

// faults lists the rows that are left out because they cannot be read, and keeps the cause of the first.
type faults struct {
	source.Listing
	first error
}

func (f *faults) add(line int, cause error) {
	f.Add(func() text.Message { return text.New("line %d", line) })
	if f.first == nil {
		f.first = cause
	}
}

func (f *faults) warning() text.Message {
	return text.New("rows that could not be read were left out: %d (%s); %s", f.Count, f.Message(), f.first)
}

func unplacedWarning(rows *source.Listing) text.Message {
	return text.New("rows with no position, or at 0, 0, were left out: %d (%s)", rows.Count, rows.Message())
}

// SaysLeftOut reports whether a warning is Read's, that rows with no usable position were left out.
func SaysLeftOut(warning text.Message) bool {
	return warning.Holds(unplacedWarning(&source.Listing{})) || warning.Holds((&faults{}).warning())
}

var totalsLabel = regexp.MustCompile(
	`^(?i:(?:sub-?|grand )?total(?:s|es| geral| general)?|totais|soma|suma?|somat[oó]rio)\s*:?$`)

// isTotalsLabel reports whether a cell labels a row of totals. Most hold a digit, which is far quicker to see.
func isTotalsLabel(cell string) bool {
	return !strings.ContainsFunc(cell, unicode.IsDigit) && totalsLabel.MatchString(cell)
}

// dropImpossible leaves out the points that are no places: rows of totals, and the few that are not on the Earth. Where
// most are not, the coordinate system or the order of the columns is at fault, and the conversion says so.
func (c *collector) dropImpossible() {
	if c.layer.Shape != vector.Points {
		return
	}
	middle := c.layer.Median()
	inDegrees := c.degrees || c.shape >= 0 && math.Abs(middle.Lon) <= 360 && math.Abs(middle.Lat) <= 90
	const nearDegrees, nearM, farthestM = 1, 100e3, 10e6
	near := nearM
	if inDegrees {
		near = nearDegrees
	}
	away := func(lon, lat float64) float64 { return math.Hypot(lon-middle.Lon, lat-middle.Lat) }
	offEarth := func(p vector.Position) bool {
		if !inDegrees {
			return away(p.Lon, p.Lat) > farthestM
		}
		return !c.onEarth(p) && away(p.Lat, p.Lon) > near
	}
	soundMiddle := !inDegrees || c.onEarth(middle)
	var kept []int
	for row, g := range c.layer.Features {
		p, line := g[0][0], int(c.layer.Lines[row])
		_, isTotal := slices.BinarySearch(c.totals, line)
		switch {
		case isTotal && away(p.Lon, p.Lat) > near:
			c.unread.add(line, text.New("line %d is a row of totals", line))
		case soundMiddle && offEarth(p):
			c.unread.add(line, text.New("line %d has the position %s, %s, which is not on the Earth",
				line, text.Number(p.Lon), text.Number(p.Lat)))
		case isTotal: // it may yet be the name of a place
			c.file.Warnings = append(c.file.Warnings,
				text.New("line %d looks like a row of totals, and was read as a place: delete it if it is none", line))
			fallthrough
		default:
			kept = append(kept, row)
		}
	}
	if len(kept) == c.layer.Len() {
		return
	}
	c.layer = c.layer.Select(kept)
	if c.codes != nil {
		for i, row := range kept {
			c.codes[i] = c.codes[row]
		}
		c.codes = c.codes[:len(kept)]
	}
}

// onEarth reports whether a position in degrees, as the file has it, is possible.
func (c *collector) onEarth(p vector.Position) bool {
	if c.swapped {
		p.Lon, p.Lat = p.Lat, p.Lon
	}
	return math.Abs(p.Lon) <= 360 && math.Abs(p.Lat) <= 90
}
