package paint

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"alcance/data/report"
	"alcance/data/vector"
	"alcance/geo"
)

// A Layer is features made ready to draw: on the Mercator plane, in flat slices, each with its class.
type Layer struct {
	Source *vector.Layer
	Theme  report.Theme

	points []orb.Point
	// The parts of feature f are those from partStart[featureStart[f]] on. Layers of points have neither.
	partStart, featureStart []int32
	classes                 []uint8
	// downward holds points from north to south, the order of an image's memory, which makes a crowd several times
	// faster to draw.
	downward []classedPoint
	used     []bool // for each class
}

type classedPoint struct {
	orb.Point
	class uint8
}

// NewLayer prepares features to be drawn with a theme.
func NewLayer(features *vector.Layer, theme report.Theme) *Layer {
	l := &Layer{Source: features, Theme: theme, classes: theme.Classify(features), used: make([]bool, len(theme.Classes))}
	l.points = make([]orb.Point, 0, features.Len())
	for row, g := range features.Features {
		l.used[l.classes[row]] = true
		if features.Shape != vector.Points {
			l.featureStart = append(l.featureStart, int32(len(l.partStart)))
		}
		for _, part := range g {
			if features.Shape != vector.Points {
				l.partStart = append(l.partStart, int32(len(l.points)))
			}
			for _, p := range part {
				l.points = append(l.points, geo.ToMercator(orb.Point{geo.LonNear(p.Lon, features.Features[0][0][0].Lon), p.Lat}))
			}
		}
	}
	l.featureStart, l.partStart = append(l.featureStart, int32(len(l.partStart))), append(l.partStart, int32(len(l.points)))
	if features.Shape == vector.Points {
		l.downward = make([]classedPoint, len(l.points))
		for i, p := range l.points {
			l.downward[i] = classedPoint{p, l.classes[i]}
		}
		if len(l.points) > crowd {
			slices.SortFunc(l.downward, func(a, b classedPoint) int { return cmp.Compare(b.Point[1], a.Point[1]) })
		}
	}
	return l
}

// Draw paints layers over img, which shows view.
func Draw(img *image.RGBA, view View, style Style, layers []*Layer) {
	for _, l := range layers {
		if len(l.points) == 0 {
			continue
		}
		near := view.Near(l.points[0][0])
		if l.Source.Shape == vector.Points {
			l.drawPoints(img, near, style)
			continue
		}
		inBands(img, func(c canvas) {
			var parts [][]pixel
			for row := range l.classes {
				class := &l.Theme.Classes[l.classes[row]]
				parts = l.pixels(parts, near, row)
				c.feature(parts, l.Source.Shape, class.Size*view.Scale, style.adapt(class.Colour.Opaque()))
			}
		})
	}
}

// pixels returns the parts of a line or area on the screen, reusing the memory of parts.
func (l *Layer) pixels(parts [][]pixel, view View, row int) [][]pixel {
	old := parts[:cap(parts)]
	parts = parts[:0]
	for part := l.featureStart[row]; part < l.featureStart[row+1]; part++ {
		var line []pixel
		if len(parts) < len(old) {
			line = old[len(parts)][:0]
		}
		for _, p := range l.points[l.partStart[part]:l.partStart[part+1]] {
			x, y := view.ToPixel(p)
			line = append(line, pixel{x, y})
		}
		parts = append(parts, line)
	}
	return parts
}

func (c canvas) feature(parts [][]pixel, shape vector.Shape, width float64, ink color.RGBA) {
	if shape == vector.Areas {
		const tint = 40 // of 256, for an outline of ordinary width; hairlines, which come in crowds, get a third
		alpha := tint
		if width < 1.25 {
			alpha /= 3
		}
		c.fill(parts, ink, alpha)
	}
	for _, part := range parts {
		c.polyline(part, width, ink)
	}
}

// crowd is how many points in view it takes for symbols to start shrinking.
const crowd = 1500

func (l *Layer) drawPoints(img *image.RGBA, view View, style Style) {
	// Count a sample, since only the order of magnitude matters.
	bound, step, inView := view.Bound(), len(l.points)/4096+1, 0
	for i := 0; i < len(l.points); i += step {
		if bound.Contains(l.points[i]) {
			inView += step
		}
	}
	const smoothest = 4.5 // smaller dots do without soft edges
	sprites, margin := make([]sprite, len(l.Theme.Classes)), 0
	for i, class := range l.Theme.Classes {
		if inView > crowd && class.Symbol != report.Triangle {
			const smallest = 1.6
			if class.Size = max(smallest, class.Size*math.Pow(crowd/float64(inView), 0.2)); class.Size < 6 {
				class.Symbol = report.Dot
			}
		}
		if sprites[i] = spriteOf(class, view.Scale, style); class.Size < smoothest {
			sprites[i].harden()
		}
		margin = max(margin, sprites[i].radius)
	}
	perM := 1 / view.PixelM
	inBands(img, func(c canvas) {
		top, bottom, left, right := float64(c.top-margin), float64(c.bottom+margin), float64(-margin), float64(view.Width+margin)
		for _, p := range l.downward {
			if y := (bound.Max[1] - p.Point[1]) * perM; y >= top && y < bottom {
				if x := (p.Point[0] - bound.Min[0]) * perM; x >= left && x < right {
					c.stamp(&sprites[p.class], int(x-left)-margin, int(y-top)+c.top-margin)
				}
			}
		}
	})
}

// Hit returns the feature nearest to the pixel (x, y), if it is within a finger's reach or, for an area, holds it.
func (l *Layer) Hit(view View, x, y float64) (row int, ok bool) {
	if len(l.points) == 0 {
		return 0, false
	}
	const reachPixels = 8
	reachM := reachPixels * view.Scale * view.PixelM
	view = view.Near(l.points[0][0])
	at, best := view.ToPlane(x, y), reachM*reachM
	try := func(candidate int, p orb.Point) {
		if d2 := (p[0]-at[0])*(p[0]-at[0]) + (p[1]-at[1])*(p[1]-at[1]); d2 <= best {
			row, best, ok = candidate, d2, true
		}
	}
	for candidate := range l.classes {
		if l.Source.Shape == vector.Points {
			try(candidate, l.points[candidate])
			continue
		}
		inside := false
		for part := l.featureStart[candidate]; part < l.featureStart[candidate+1]; part++ {
			for i := l.partStart[part] + 1; i < l.partStart[part+1]; i++ {
				a, b := l.points[i-1], l.points[i]
				t := geo.Project(at, a, b)
				try(candidate, orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])})
				if (a[1] <= at[1]) != (b[1] <= at[1]) && at[0] < a[0]+(b[0]-a[0])*(at[1]-a[1])/(b[1]-a[1]) {
					inside = !inside
				}
			}
		}
		if inside && !ok && l.Source.Shape == vector.Areas {
			row, ok = candidate, true
		}
	}
	return row, ok
}

// Highlight marks a geometry as selected, or as being drawn.
func Highlight(img *image.RGBA, view View, g vector.Geometry) {
	c := whole(img)
	for _, part := range g {
		points := make([]pixel, len(part))
		for i, p := range part {
			points[i].x, points[i].y = view.Locate(p.LonLat())
		}
		if len(points) == 1 {
			points = circle(points[0], 11*view.Scale)
		}
		c.polyline(points, 5*view.Scale, report.Black.Opaque())
		c.polyline(points, 2.5*view.Scale, report.Yellow.Opaque())
	}
}

func circle(centre pixel, radius float64) []pixel {
	const sides = 32
	points := make([]pixel, sides+1)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		points[i] = pixel{centre.x + radius*cos, centre.y + radius*sin}
	}
	return points
}
