package vector

import (
	"fmt"
	"hash/maphash"
	"math"
	"math/bits"

	"github.com/paulmach/orb"

	"alcance/geo"
	"alcance/text"
)

// maxExtentM is the widest area that one plane frame serves: at its edge distances are 0.3% too long.
const maxExtentM = 1_000_000

// FrameFor returns the frame to plan layers in: their own plane if they were read as one, else one at their centre.
func FrameFor(layers ...*Layer) (geo.Frame, error) {
	b, _ := Bound(layers...)
	if extentM := geo.DistanceM(b.Min, b.Max); extentM > maxExtentM {
		return geo.Frame{}, text.New("the inputs span %s and the limit is %s: look for a point in the wrong place, "+
			"or plan in parts", text.Length(extentM), text.Length(maxExtentM))
	}
	for _, l := range layers {
		if l.Origin != nil {
			return geo.NewFrame(*l.Origin), nil
		}
	}
	return geo.NewFrame(b.Center()), nil
}

// Local returns a position of the layer in metres. Plane coordinates come back as the file had them.
func (l *Layer) Local(frame geo.Frame, p Position) orb.Point {
	at := frame.ToLocal(p.LonLat())
	if l.Origin != nil {
		const perM = 1e4 // coarser than the error of going to degrees and back
		at = orb.Point{math.Round(at[0]*perM) / perM, math.Round(at[1]*perM) / perM}
	}
	return at
}

// LocalPoints returns the features of a layer of points in metres.
func (l *Layer) LocalPoints(frame geo.Frame) []orb.Point {
	points := make([]orb.Point, l.Len())
	for i, g := range l.Features {
		points[i] = l.Local(frame, g[0][0])
	}
	return points
}

// LocalAreas returns the features of a layer of areas in metres.
func (l *Layer) LocalAreas(frame geo.Frame) []orb.Polygon {
	areas := make([]orb.Polygon, l.Len())
	for i, g := range l.Features {
		for _, part := range g {
			ring := make(orb.Ring, len(part))
			for k, p := range part {
				ring[k] = l.Local(frame, p)
			}
			areas[i] = append(areas[i], ring)
		}
	}
	return areas
}

// PositionOf returns a point of a frame as a position with its height.
func PositionOf(frame geo.Frame, p geo.Point3) Position {
	lonLat := frame.ToLonLat(p.XY())
	return Position{lonLat[0], lonLat[1], p.Z}
}

// IDs returns a name for each feature: its id or name where it has one, else prefix and its number.
func (l *Layer) IDs(prefix string) []string {
	column := l.IDColumn()
	ids := make([]string, l.Len())
	for row := range ids {
		if column != nil {
			ids[row] = column.Text(row)
		}
		if ids[row] == "" {
			ids[row] = fmt.Sprintf("%s%d", prefix, row+1)
		}
	}
	return ids
}

// Distinct renames each id that repeats an earlier one, by adding a number, and returns how many it renamed.
func Distinct(ids []string) (renamed int) {
	if surelyDistinct(ids) {
		return 0
	}
	const unseen = 0
	next := make(map[string]int, len(ids))
	for _, id := range ids {
		next[id] = unseen
	}
	for i, id := range ids {
		if next[id] == unseen {
			next[id] = 2
			continue
		}
		for taken := true; taken; next[id]++ {
			ids[i] = fmt.Sprintf("%s-%d", id, next[id])
			_, taken = next[ids[i]]
		}
		next[ids[i]] = 2
		renamed++
	}
	return renamed
}

// surelyDistinct reports whether no two ids have the same hash. For millions, that is ten times as quick as a map.
func surelyDistinct(ids []string) bool {
	seed, hashes := maphash.MakeSeed(), make([]uint64, len(ids))
	for i, id := range ids {
		hashes[i] = maphash.String(seed, id) | 1 // 0 is an empty slot
	}
	slots := make([]uint64, 2*len(ids))
	for _, hash := range hashes {
		at, _ := bits.Mul64(hash, uint64(len(slots)))
		for ; slots[at] != 0; at = (at + 1) % uint64(len(slots)) {
			if slots[at] == hash {
				return false
			}
		}
		slots[at] = hash
	}
	return true
}

// Numbers returns a column as numbers, with NaN where it has no value, or nil if the layer has none of the names.
func (l *Layer) Numbers(names ...string) ([]float64, error) {
	c := l.Column(names...)
	if c == nil {
		return nil, nil
	}
	if c.Type != Text {
		return c.Numbers, nil
	}
	read := numberReader(c.Texts)
	numbers := make([]float64, l.Len())
	for row, value := range c.Texts {
		var err error
		numbers[row], err = read(value)
		if err != nil {
			return nil, text.New("%s: %s, column %s: %s", l.Name, l.Place(row), c.Name, err)
		}
	}
	return numbers, nil
}

// Place says where a feature is in its file: at a line, if it came from a table, or else by its number.
func (l *Layer) Place(row int) text.Message {
	if row < len(l.Lines) {
		return text.New("line %d", l.Lines[row])
	}
	return text.New("feature %d", row+1)
}

// PositionColumns returns the longitudes and latitudes of a layer of points, with so many decimals.
func (l *Layer) PositionColumns(decimals int) []*Column {
	lon, lat, scale := &Column{Name: "longitude", Type: Real}, &Column{Name: "latitude", Type: Real}, math.Pow10(decimals)
	for _, g := range l.Features {
		lon.Numbers = append(lon.Numbers, math.Round(g[0][0].Lon*scale)/scale)
		lat.Numbers = append(lat.Numbers, math.Round(g[0][0].Lat*scale)/scale)
	}
	return []*Column{lon, lat}
}
