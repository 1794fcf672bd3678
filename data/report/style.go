package report

import (
	"fmt"
	"image/color"

	"alcance/data/vector"
	"alcance/text"
)

// A Colour is 0xRRGGBB.
type Colour uint32

// Okabe and Ito's palette, whose colours stay apart under every common kind of colour blindness, and three neutrals.
const (
	Orange     Colour = 0xE69F00
	SkyBlue    Colour = 0x56B4E9
	Green      Colour = 0x009E73
	Yellow     Colour = 0xF0E442
	Blue       Colour = 0x0072B2
	Vermillion Colour = 0xD55E00
	Purple     Colour = 0xCC79A7
	Black      Colour = 0x1A1A1A
	Grey       Colour = 0x808080
	Brown      Colour = 0x5A3D1E
)

// Ramp returns six colours from dark to light, for values that have an order. They follow viridis, whose darkest
// steps look alike in small dots and so are set farther apart.
func Ramp() []Colour { return []Colour{0x440154, 0x4054C8, 0x1F93A8, 0x35B765, 0x9BD93C, 0xFDE725} }

// RampAt returns the colour a share of the way along the Ramp.
func RampAt(share float64) Colour {
	ramp := Ramp()
	at := min(max(share, 0), 1) * float64(len(ramp)-1)
	k := min(int(at), len(ramp)-2)
	var c Colour
	for shift := 0; shift <= 16; shift += 8 {
		from, to := float64(ramp[k]>>shift&0xFF), float64(ramp[k+1]>>shift&0xFF)
		c |= Colour(from+(to-from)*(at-float64(k))) << shift
	}
	return c
}

// Distinct returns the i-th of the colours for things that have no order.
func Distinct(i int) Colour {
	return []Colour{Blue, Orange, Green, Purple, SkyBlue, Vermillion, Yellow}[i%7]
}

// Hex returns the colour as #rrggbb.
func (c Colour) Hex() string { return fmt.Sprintf("#%06x", uint32(c)) }

// Opaque returns the colour for drawing.
func (c Colour) Opaque() color.RGBA { return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 0xFF} }

// Symbol is the mark of a point. Classes differ in it as well as in colour wherever the difference matters.
type Symbol string

// The symbols.
const (
	Dot      Symbol = "dot" // a disc with no outline, for many points
	Circle   Symbol = "circle"
	Square   Symbol = "square"
	Triangle Symbol = "triangle"
	Diamond  Symbol = "diamond"
	Cross    Symbol = "cross"
)

// A Theme sorts features into classes by the value in a column.
type Theme struct {
	Title   text.Message `json:"title"`
	Column  string       `json:"column"`
	Classes []Class      `json:"classes"`
}

// A Class is a look and the features that get it. A feature takes the first class that it matches, or else the last.
type Class struct {
	Label text.Message `json:"label"`
	// Is matches a value written as this text, and Below a number under it.
	Is    string   `json:"is,omitempty"`
	Below *float64 `json:"below,omitempty"`

	Colour Colour `json:"colour"`
	Symbol Symbol `json:"symbol,omitempty"`
	// Size is a point's diameter or a line's width, in pixels at ordinary density.
	Size float64 `json:"size"`
}

// Plain returns the themes of a layer whose features all look alike.
func Plain(class Class) []Theme { return []Theme{{Classes: []Class{class}}} }

// Classify returns the class of each feature of l.
func (t Theme) Classify(l *vector.Layer) []uint8 {
	classes, column := make([]uint8, l.Len()), l.Column(t.Column)
	for row := range classes {
		classes[row] = uint8(len(t.Classes) - 1)
		for i := 0; column != nil && i < len(t.Classes)-1; i++ {
			c := &t.Classes[i]
			if c.Below != nil && column.Type != vector.Text && column.Numbers[row] < *c.Below ||
				c.Is != "" && column.Text(row) == c.Is {
				classes[row] = uint8(i)
				break
			}
		}
	}
	return classes
}
