package paint

import (
	"image"

	"github.com/paulmach/orb/maptile"

	"alcance/data/dem"
	"alcance/data/report"
	"alcance/data/vector"
)

// A Themed is features with the theme to draw them in.
type Themed struct {
	Features *vector.Layer
	Theme    report.Theme
}

// A Map is all that is drawn, from the bottom up.
type Map struct {
	Style Style
	Tiles TileSource
	// TilesVersion changes whenever Tiles has something new.
	TilesVersion int
	Ground       *dem.Raster
	Surface      *report.Surface
	Layers       []Themed
	Highlights   []vector.Geometry
}

// A Painter draws maps, keeping what it can from one to the next. It is for one goroutine at a time.
type Painter struct {
	// Layers, Relief and TilesInView are of the last map drawn. Each is replaced, never changed.
	Layers      []*Layer
	Relief      *Relief
	TilesInView []maptile.Tile

	ground      *dem.Raster
	surface     *report.Surface
	draped      *drape
	surfaceKeys []Key
	background  *image.RGBA
	backdrop    backdrop
	frames      [2]*image.RGBA
}

// A backdrop is all that the background depends on.
type backdrop struct {
	view    View
	style   Style
	tiles   TileSource
	version int
	ground  *dem.Raster
	surface *report.Surface
}

// Paint returns an image of m, which stays as it is until the call after the next: two take turns, since a new one for
// each frame costs more than drawing it.
func (p *Painter) Paint(m Map, view View) *image.RGBA {
	p.prepare(m)
	if now := (backdrop{view, m.Style, m.Tiles, m.TilesVersion, m.Ground, m.Surface}); p.background == nil || now != p.backdrop {
		p.backdrop, p.background, p.TilesInView = now, sized(p.background, view), nil
		wipe(p.background, m.Style.Paper)
		if m.Tiles != nil {
			p.TilesInView = Tiles(p.background, view, m.Style, m.Tiles)
		}
		if p.Relief != nil {
			p.Relief.Draw(p.background, view, m.Style, m.Tiles != nil)
		}
		if p.draped != nil {
			drawSurface(p.background, view, m.Style, m.Surface, p.draped)
		}
	}
	img := sized(p.frames[0], view)
	p.frames = [2]*image.RGBA{p.frames[1], img}
	copy(img.Pix, p.background.Pix)
	Draw(img, view, m.Style, p.Layers)
	for _, g := range m.Highlights {
		Highlight(img, view, g)
	}
	return img
}

// Keys returns the legend of the last map drawn.
func (p *Painter) Keys() []Key {
	keys := append(keysOf(p.Layers), p.surfaceKeys...)
	if p.Relief != nil {
		keys = append(keys, p.Relief.Keys(p.backdrop.view)...)
	}
	return keys
}

// sized returns img, or a new image if that is not the size of view.
func sized(img *image.RGBA, view View) *image.RGBA {
	if want := image.Rect(0, 0, view.Width, view.Height); img == nil || img.Rect != want {
		return image.NewRGBA(want)
	}
	return img
}

func (p *Painter) prepare(m Map) {
	if m.Ground != p.ground {
		if p.ground, p.Relief = m.Ground, nil; m.Ground != nil {
			p.Relief, _ = NewRelief(m.Ground) // a raster that cannot be placed is not drawn; planning on it says why
		}
	}
	if m.Surface != p.surface {
		if p.surface, p.draped, p.surfaceKeys = m.Surface, nil, nil; m.Surface != nil {
			if d, err := newDrape(m.Surface.Raster); err == nil {
				p.draped, p.surfaceKeys = &d, surfaceKeys(m.Surface)
			}
		}
	}
	layers := make([]*Layer, len(m.Layers))
	for i, themed := range m.Layers {
		for _, old := range p.Layers {
			if old.Source == themed.Features && old.Theme.Column == themed.Theme.Column && old.Theme.Classes[0].Colour == themed.Theme.Classes[0].Colour {
				layers[i] = old
			}
		}
		if layers[i] == nil {
			layers[i] = NewLayer(themed.Features, themed.Theme)
		}
	}
	p.Layers = layers
}
