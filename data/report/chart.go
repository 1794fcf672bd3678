package report

import (
	"slices"

	"alcance/text"
)

// A Chart is series of numbers on two axes.
type Chart struct {
	Title  text.Message `json:"title"`
	XLabel text.Message `json:"x_label"`
	YLabel text.Message `json:"y_label"`
	// XNames and YNames, if set, label the whole numbers of an axis from 0.
	XNames []string `json:"x_names,omitempty"`
	YNames []string `json:"y_names,omitempty"`
	// NoXAxis hides an axis that has no meaning.
	NoXAxis bool     `json:"no_x_axis,omitempty"`
	Series  []Series `json:"series"`
	// Table, if set, gives the chart's figures in rows, of which the first is the header.
	Table [][]text.Message `json:"table,omitempty"`
}

// Mark is the way a series is drawn.
type Mark string

// The marks.
const (
	Line     Mark = "line"
	Points   Mark = "points"
	Bars     Mark = "bars"     // side by side with the chart's other bars
	Segments Mark = "segments" // a stroke between each two points
	Blocks   Mark = "blocks"   // a block in row Y between the X of each two points
)

// A Series is points with one look. Those with no label stay out of the legend.
type Series struct {
	Label  text.Message `json:"label"`
	Mark   Mark         `json:"mark"`
	Colour Colour       `json:"colour"`
	Symbol Symbol       `json:"symbol,omitempty"`
	X      []float64    `json:"x"`
	Y      []float64    `json:"y"`
	// Opens, if set, gives for each point the report's variant that it stands for, or -1.
	Opens []int `json:"opens,omitempty"`
}

// Add appends a point.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// Opens reports whether any of the chart's points stands for a variant.
func (c *Chart) Opens() bool {
	return slices.ContainsFunc(c.Series, func(s Series) bool { return s.Opens != nil })
}
