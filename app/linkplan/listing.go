package linkplan

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/report"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/text"
)

// A listing is every row of a file of pairs, with its own columns. The layer that was read from the file lacks the rows
// with no position, and the columns of position.
type listing struct {
	of      *vector.Layer
	columns []*vector.Column
	// features holds each row's feature in the layer, or -1 for one that has no position; lines holds its line.
	features, lines []int
}

var decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+$`)

// listingOf returns the rows of a layer's table, cell by cell as they are written, or else the layer's own.
func listingOf(l scene.Layer) listing {
	all := listing{of: l.Layer}
	if l.Rows == nil {
		all.columns = l.Columns
		for row := range l.Len() {
			all.features = append(all.features, row)
		}
		return all
	}
	for _, line := range l.Rows.Lines {
		feature, placed := slices.BinarySearch(l.Lines, line)
		if !placed {
			feature = -1
		}
		all.features, all.lines = append(all.features, feature), append(all.lines, int(line))
	}
	all.columns = l.Rows.Clone().Columns
	for _, column := range all.columns {
		for row, cell := range column.Texts {
			if strings.Contains(cell, ",") && decimalComma.MatchString(cell) { // the new columns have decimal points
				column.Texts[row] = strings.Replace(cell, ",", ".", 1)
			}
		}
	}
	return all
}

// with returns the rows with what was predicted of their features, and lists those that are left blank.
func (all listing) with(pairs []pair) (*report.Layer, source.Listing) {
	l := &vector.Layer{Name: "pair", Shape: vector.Points, Features: make([]vector.Geometry, len(all.features))}
	loss, spread := l.AddColumn("loss_db", vector.Real), l.AddColumn("spread_db", vector.Real)
	chance := l.AddColumn("chance", vector.Real)
	var blanks source.Listing
	for row, feature := range all.features {
		if feature < 0 {
			l.Features[row] = vector.Geometry{{vector.At(orb.Point{})}} // maps need one, and 0, 0 is read as none
			blanks.Add(func() text.Message {
				return text.New("%s: %s", text.New("line %d", all.lines[row]), text.New("it has no position"))
			})
			continue
		}
		l.Features[row] = all.of.Features[feature]
		if p := &pairs[feature]; p.fault.IsZero() {
			loss.Numbers[row], spread.Numbers[row] = planner.Round(p.lossDB, 2), planner.Round(p.spreadDB, 2)
			chance.Numbers[row] = planner.Round(p.chance, 4)
		} else {
			blanks.Add(func() text.Message { return p.fault })
		}
	}
	l.Columns = append(all.ownColumns(append(l.ColumnNames(), "kind")), l.Columns...)
	all.blankPositions(l)
	theme := report.Theme{Column: chance.Name, Classes: []report.Class{
		{Label: text.New("under %s", planner.Percent(0.5)), Below: new(0.5), Colour: report.Vermillion, Symbol: report.Dot, Size: 6},
		{Label: text.New("under %s", planner.Percent(0.9)), Below: new(0.9), Colour: report.Orange, Symbol: report.Dot, Size: 6},
		{Label: text.New("%s or more", planner.Percent(0.9)), Below: new(2.0), Colour: report.Blue, Symbol: report.Dot, Size: 6},
		{Label: text.New("Not worked out"), Colour: report.Grey, Symbol: report.Cross, Size: 6},
	}}
	return &report.Layer{Layer: l, Title: text.New("Pairs"), Crowd: true, Themes: []report.Theme{theme}}, blanks
}

// blankPositions gives a layer in which some rows have no position its own columns of position, blank in those rows.
// Tables are written with these rather than with the features' positions.
func (all listing) blankPositions(l *vector.Layer) {
	const decimals = 7
	if !slices.Contains(all.features, -1) {
		return
	}
	for _, column := range l.PositionColumns(decimals) {
		for row, feature := range all.features {
			if feature < 0 {
				column.Numbers[row] = math.NaN()
			}
		}
		if !slices.Contains(l.ColumnNames(), column.Name) {
			l.Columns = append(l.Columns, column)
		}
	}
}

// ownColumns returns the file's columns under names that are not taken, after an id that counts the rows if it has none.
func (all listing) ownColumns(taken []string) (columns []*vector.Column) {
	for _, c := range all.columns {
		renamed := *c
		for slices.Contains(taken, renamed.Name) {
			renamed.Name = "input_" + renamed.Name
		}
		columns, taken = append(columns, &renamed), append(taken, renamed.Name)
	}
	if slices.Contains(taken, "id") {
		return columns
	}
	id := &vector.Column{Name: "id", Type: vector.Text}
	for row := range all.features {
		id.Texts = append(id.Texts, strconv.Itoa(row+1))
	}
	return append([]*vector.Column{id}, columns...)
}
