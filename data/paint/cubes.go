package paint

import (
	"image"
	"image/color"
	"math"
	"slices"

	"alcance/data/report"
	"alcance/geo"
	"alcance/terrain"
)

// A Camera looks at a box of cubes from far away.
type Camera struct {
	// Turn is about the vertical, and Tilt above the horizon, in radians. A Zoom of 1 fits the box.
	Turn, Tilt, Zoom float64
	// PanX and PanY move the picture, in shares of its size at a zoom of 1.
	PanX, PanY float64
}

// A Block is a cube to draw.
type Block struct {
	terrain.Cube
	Colour report.Colour
}

// A Model is what the 3D view shows.
type Model struct {
	Box terrain.Box
	// Solid draws the whole box as one block, ruled into cubes.
	Solid  bool
	Blocks []Block
	// Masts are marks on the ground, joined by Links, each with a ring of RangeM around it.
	Masts  []Mast
	Links  [][2]geo.Point3
	RangeM float64
}

// A Mast is a symbol at a point.
type Mast struct {
	At   geo.Point3
	Look report.Class
}

// lens projects positions counted in cubes from the box's corner.
type lens struct {
	right, up, toward [3]float64
	centre            [3]float64
	pixelsPerCube     float64
	origin            pixel
}

func newLens(box terrain.Box, camera Camera, width, height int) *lens {
	sinTurn, cosTurn := math.Sincos(camera.Turn)
	sinTilt, cosTilt := math.Sincos(camera.Tilt)
	nx, ny, nz := float64(box.NX), float64(box.NY), float64(box.NZ)
	diagonal := math.Sqrt(nx*nx + ny*ny + nz*nz)
	side := min(float64(width), 1.5*float64(height))
	return &lens{
		right: [3]float64{cosTurn, sinTurn, 0}, up: [3]float64{-sinTurn * sinTilt, cosTurn * sinTilt, cosTilt},
		toward: [3]float64{sinTurn * cosTilt, -cosTurn * cosTilt, sinTilt}, centre: [3]float64{nx / 2, ny / 2, nz / 2},
		pixelsPerCube: min(0.92*camera.Zoom*side/diagonal, 160),
		origin:        pixel{float64(width)/2 + camera.PanX*camera.Zoom*float64(width), float64(height)/2 + camera.PanY*camera.Zoom*float64(height)},
	}
}

// project returns where a position is drawn and how near to the camera it is.
func (l *lens) project(at [3]float64) (pixel, float64) {
	dot := func(axis [3]float64) float64 {
		return (at[0]-l.centre[0])*axis[0] + (at[1]-l.centre[1])*axis[1] + (at[2]-l.centre[2])*axis[2]
	}
	return pixel{l.origin.x + dot(l.right)*l.pixelsPerCube, l.origin.y - dot(l.up)*l.pixelsPerCube}, dot(l.toward)
}

// face returns the corners of the side of a box of some size that faces the camera, or away, along an axis.
func (l *lens) face(axis int, size [3]float64, front bool) [4][3]float64 {
	var corners [4][3]float64
	for k, corner := range [4][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}} {
		if (l.toward[axis] > 0) == front {
			corners[k][axis] = size[axis]
		}
		corners[k][(axis+1)%3], corners[k][(axis+2)%3] = corner[0]*size[(axis+1)%3], corner[1]*size[(axis+2)%3]
	}
	return corners
}

func (l *lens) outline(corners [4][3]float64) []pixel {
	ring := make([]pixel, len(corners)+1)
	for k := range ring {
		ring[k], _ = l.project(corners[k%4])
	}
	return ring
}

// faceLight is how bright the sides across x, y and z are, of 256.
var faceLight = [3]int{170, 205, 256}

// Cubes returns a picture of a model.
func Cubes(m *Model, camera Camera, width, height int, scale float64, style Style) *image.RGBA {
	img := Blank(width, height, style.Paper)
	c, l := whole(img), newLens(m.Box, camera, width, height)
	size := [3]float64{float64(m.Box.NX), float64(m.Box.NY), float64(m.Box.NZ)}
	for axis := range size {
		c.polyline(l.outline(l.face(axis, size, false)), scale, mix(style.Faint, style.Ink, 0.25))
	}
	if m.Solid {
		l.drawSolid(c, size, scale)
	}
	l.drawBlocks(img, m.Blocks)
	place := func(p geo.Point3) pixel {
		at, _ := l.project([3]float64{(p.X - m.Box.Origin.X) / m.Box.SideM, (p.Y - m.Box.Origin.Y) / m.Box.SideM, (p.Z - m.Box.Origin.Z) / m.Box.SideM})
		return at
	}
	for _, mast := range m.Masts {
		c.fill([][]pixel{circle(place(mast.At), m.RangeM/m.Box.SideM*l.pixelsPerCube)}, report.SkyBlue.Opaque(), 26)
	}
	for _, link := range m.Links {
		c.line(place(link[0]), place(link[1]), 1.5*scale, report.Blue.Opaque())
	}
	for _, mast := range m.Masts {
		s, at := spriteOf(mast.Look, scale, style), place(mast.At)
		c.stamp(&s, int(at.x), int(at.y))
	}
	return img
}

func (l *lens) drawSolid(c canvas, size [3]float64, scale float64) {
	const leastPixelsApart = 4
	step := math.Ceil(leastPixelsApart * scale / l.pixelsPerCube)
	for axis := range size {
		corners := l.face(axis, size, true)
		ink := mix(color.RGBA{}, color.RGBA{0xC4, 0xD2, 0xDE, 0xFF}, float64(faceLight[axis])/256)
		c.fill([][]pixel{l.outline(corners)}, ink, 256)
		for _, along := range [2]int{(axis + 1) % 3, (axis + 2) % 3} {
			for k := 0.0; k <= size[along]; k += step {
				from, to := corners[0], corners[2]
				from[along], to[along] = k, k
				a, _ := l.project(from)
				b, _ := l.project(to)
				c.line(a, b, 0.4*scale, mix(ink, color.RGBA{}, 0.4))
			}
		}
	}
}

// drawBlocks stamps one picture of a cube, which from far away is the same for all, and keeps the nearest at each pixel.
func (l *lens) drawBlocks(img *image.RGBA, blocks []Block) {
	radius := int(l.pixelsPerCube) + 2
	one := *l
	one.centre, one.origin = [3]float64{0.5, 0.5, 0.5}, pixel{float64(radius) + 0.5, float64(radius) + 0.5}
	one.pixelsPerCube = l.pixelsPerCube + 1 // closes the cracks that rounding leaves
	stencil := whole(Blank(2*radius+1, 2*radius+1, color.RGBA{}))
	for axis, light := range faceLight {
		ring := one.outline(one.face(axis, [3]float64{1, 1, 1}, true))
		stencil.fill([][]pixel{ring}, color.RGBA{R: uint8(light - 1)}, 256)
	}
	type dot struct{ dx, dy, light int }
	dots := []dot{{0, 0, faceLight[2]}}
	for i := 0; i < len(stencil.Pix) && l.pixelsPerCube > 2; i += 4 {
		if stencil.Pix[i] > 0 {
			dots = append(dots, dot{i%stencil.Stride/4 - radius, i/stencil.Stride - radius, int(stencil.Pix[i])})
		}
	}
	if l.pixelsPerCube <= 2 {
		dots = append(dots, dot{1, 0, faceLight[2]}, dot{0, 1, faceLight[1]}, dot{1, 1, faceLight[1]})
	}
	width := img.Rect.Dx()
	nearest := slices.Repeat([]float32{float32(math.Inf(-1))}, width*img.Rect.Dy())
	inBands(img, func(c canvas) {
		for _, b := range blocks {
			at, depth := l.project([3]float64{float64(b.X) + 0.5, float64(b.Y) + 0.5, float64(b.Z) + 0.5})
			if at.x < float64(-radius) || at.x > float64(width+radius) || at.y < float64(c.top-radius) || at.y > float64(c.bottom+radius) {
				continue
			}
			ink := b.Colour.Opaque()
			for _, d := range dots {
				x, y := int(at.x)+d.dx, int(at.y)+d.dy
				if x >= 0 && x < width && y >= c.top && y < c.bottom && float32(depth) >= nearest[y*width+x] {
					nearest[y*width+x] = float32(depth)
					p := c.Pix[y*c.Stride+4*x:]
					p[0], p[1], p[2] = uint8(int(ink.R)*d.light>>8), uint8(int(ink.G)*d.light>>8), uint8(int(ink.B)*d.light>>8)
				}
			}
		}
	})
}
