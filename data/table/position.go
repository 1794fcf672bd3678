package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twpayne/go-geom/encoding/wkt"

	"alcance/data/gdal"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/text"
)

// A locator reads the positions of a table's rows, as the file has them.
type locator struct {
	*Table
	layout
	number  func(Row, int) (float64, error)
	swapped bool
	zone    int // a column, or -1
	// negative tells for each axis that the header puts it in the west or the south, and sides which column says so
	// for each row, or -1.
	negative [2]bool
	sides    [2]int
	lonFirst bool // in a column that holds both
}

func newLocator(t *Table, columns layout, options source.Options) (*locator, error) {
	l := &locator{
		Table: t, layout: columns, zone: Find(t.Header, zoneNames...), swapped: options.Swap == source.SwapAll,
		sides: [2]int{-1, -1},
	}
	if l.shape >= 0 {
		return l, nil
	}
	if l.east == l.north {
		l.degrees, l.lonFirst = true, lonFirst(t.Header[l.east])
		return l, nil
	}
	l.negative = [2]bool{saysNegative(t.Header[l.east]), saysNegative(t.Header[l.north])}
	l.sides = [2]int{
		Find(t.Header, "E/W", "L/O", "E/O", "lon_dir", "lon_ref", "longitude_ref", "gps_longitude_ref", "lon_hem"),
		Find(t.Header, "N/S", "lat_dir", "lat_ref", "latitude_ref", "gps_latitude_ref", "lat_hem"),
	}
	// Degrees never reach a thousand, so a column named for them may yet be in metres, and one that is not in degrees.
	large := 0 // how many more of the values are than are not
	for _, row := range t.Sample {
		value, err := ParseDegrees(row.Cells[l.north], !l.swapped)
		switch {
		case err != nil, value == 0:
		case math.Abs(value) > 360:
			large++
		default:
			large--
			l.degrees = l.degrees || strings.ContainsAny(row.Cells[l.north], "°º'NS") || l.negative[0]
		}
	}
	l.degrees = l.degrees && (large <= 0 || options.CRS == "" && l.zone < 0)
	if !l.degrees && options.CRS != "" && !options.IsLocal() {
		l.degrees = isInDegrees(options)
	}
	var err error
	if !l.degrees {
		bare := *t
		bare.Sample = slices.Clone(t.Sample)
		for i := range bare.Sample {
			bare.Sample[i].Cells = slices.Clone(bare.Sample[i].Cells)
			l.dropUnits(bare.Sample[i])
		}
		l.number, err = bare.Numbers(false, l.east, l.north)
	}
	return l, err
}

func isInDegrees(options source.Options) bool {
	crs, err := options.SystemFor("")
	if err != nil {
		return false
	}
	projection, err := crs.Projection()
	if err != nil {
		return false
	}
	defer projection.Close()
	return projection.Degrees
}

// locate calls add for what a row's position is, and not at all if it has none.
func (l *locator) locate(row Row, add func(vector.Shape, vector.Geometry)) error {
	if l.shape >= 0 {
		if IsBlank(row.Cells[l.shape]) {
			return nil
		}
		_, plain, _ := strings.Cut(row.Cells[l.shape], ";") // after an SRID
		g, err := wkt.Unmarshal(cmp.Or(plain, row.Cells[l.shape]))
		if err != nil {
			return l.Blame(row, l.shape, text.New("it is not well-known text such as POINT (-43.1 -22.4)"))
		}
		vector.Split(g, add)
		return nil
	}
	if IsBlank(row.Cells[l.east]) || IsBlank(row.Cells[l.north]) {
		return nil
	}
	read := l.angles
	if !l.degrees {
		read = l.plane
	}
	at, err := read(row)
	if err == nil {
		add(vector.Points, vector.Geometry{{vector.At(at)}})
	}
	return err
}

func (l *locator) dropUnits(row Row) {
	row.Cells[l.east], row.Cells[l.north] = withoutMetres(row.Cells[l.east]), withoutMetres(row.Cells[l.north])
}

func (l *locator) plane(row Row) (at [2]float64, err error) {
	l.dropUnits(row)
	if at[0], err = l.number(row, l.east); err == nil {
		at[1], err = l.number(row, l.north)
	}
	return at, err
}

func (l *locator) angles(row Row) (at [2]float64, err error) {
	cells := [2]string{row.Cells[l.east], row.Cells[l.north]}
	if l.east == l.north {
		if cells[0], cells[1], err = splitPosition(cells[0], l.lonFirst); err != nil {
			return at, l.Blame(row, l.east, err)
		}
	}
	for axis, column := range [2]int{l.east, l.north} {
		if at[axis], err = ParseDegrees(cells[axis], (axis == 1) != l.swapped); err != nil {
			return at, l.Blame(row, column, err)
		}
		negative := l.negative[axis] || l.sides[axis] >= 0 && saysNegative(row.Cells[l.sides[axis]])
		if negative && !hasSide(cells[axis]) {
			at[axis] = -math.Abs(at[axis])
		}
	}
	return at, nil
}

// columnNames returns the names of the columns of position, east first.
func (l *locator) columnNames() []string {
	if l.shape >= 0 {
		return []string{l.Header[l.shape]}
	}
	return slices.Compact([]string{l.Header[l.east], l.Header[l.north]})
}

var (
	zonePattern   = regexp.MustCompile(`^(\d{1,2})\s*([C-HJ-NP-X]|SUL|SOUTH|NORTE|NORTH)$`)
	statedZone    = regexp.MustCompile(`(?:UTM|ZONE|ZONA|FUSO)[\s_:]*(\d{1,2}\s*(?:SUL|SOUTH|NORTE|NORTH|[C-HJ-NP-X]))\b`)
	statedCode    = regexp.MustCompile(`(?:EPSG:\s*|SRID=)(\d+)`)
	olderDatums   = regexp.MustCompile(`SAD[\s-]?69|C[OÓ]RREGO|NAD[\s-]?27|ED[\s-]?50`)
	northernWords = []string{"NORTE", "NORTH"}
)

// stated returns the coordinate system that the table states for a row, as a code, or "" if it states none.
func (l *locator) stated(row Row, options source.Options) (string, error) {
	if l.zone < 0 || l.degrees || IsBlank(row.Cells[l.zone]) {
		return "", nil
	}
	code, err := zoneCode(row.Cells[l.zone])
	if err != nil && (options.CRS != "" || l.shape >= 0) {
		return "", nil // the option, or the shapes themselves, settle what the zone leaves open
	}
	return code, l.Blame(row, l.zone, err)
}

// statedAbove returns the code of the system that the title, the header or a first shape states, or "".
func (l *locator) statedAbove() (string, error) {
	words := l.Title + strings.Join(l.Header, " ")
	if l.shape >= 0 && len(l.Sample) > 0 {
		words += " " + l.Sample[0].Cells[l.shape]
	}
	words = strings.ToUpper(words)
	if match := statedCode.FindStringSubmatch(words); match != nil {
		return "EPSG:" + match[1], nil
	}
	if datum := olderDatums.FindString(words); datum != "" {
		return "", text.New("it speaks of the datum %s, which is up to 200 m from WGS 84: "+
			"give its coordinate system with --crs", datum)
	}
	if match := statedZone.FindStringSubmatch(words); match != nil && !l.degrees {
		return zoneCode(match[1])
	}
	return "", nil
}

// zoneCode returns the code of a UTM zone on WGS 84, which SIRGAS 2000 matches. Its letter is a band of latitude, except
// that S is taken for south, as people write it.
func zoneCode(zone string) (string, error) {
	match := zonePattern.FindStringSubmatch(strings.ToUpper(zone))
	number := 0
	if match != nil {
		number, _ = strconv.Atoi(match[1])
	}
	if number < 1 || number > 60 {
		return "", text.New("%q is not a UTM zone with its hemisphere, such as 23S: add that, "+
			"or give the system with --crs", zone)
	}
	const north, south = 32600, 32700
	if side := match[2]; slices.Contains(northernWords, side) || len(side) == 1 && side >= "N" && side != "S" {
		return fmt.Sprint("EPSG:", north+number), nil
	}
	return fmt.Sprint("EPSG:", south+number), nil
}

// system returns the coordinate system for rows that state code, which may be "".
func (l *locator) system(code string, features *vector.Layer, options source.Options) (gdal.CRS, error) {
	if l.shape >= 0 && features.InDegrees() {
		code = "" // no easting is so small: the zone only says where the shapes lie
	}
	if code == "" {
		var err error
		code, err = l.statedAbove()
		if err != nil && options.CRS == "" {
			return "", err
		}
	}
	switch {
	case code != "":
		return source.Options{CRS: code}.SystemFor("")
	case options.CRS != "" && (!l.degrees || isInDegrees(options)):
		return "", nil
	case l.degrees, l.shape >= 0 && features.InDegrees(): // well-known text is in degrees unless it says otherwise
		return gdal.LonLat(), nil
	}
	return "", nil
}
