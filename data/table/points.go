package table

import (
	"cmp"
	"context"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"alcance/data/source"
	"alcance/data/vector"
	"alcance/internal/await"
	"alcance/text"
)

// aneelColumns are those that planning can use of ANEEL's open-data tables. The many others are not kept.
var aneelColumns = []string{
	"COD_ID_ENCR", "CodCEG", "CodEmpreendimento", "MUN", "CTMT", "CONJ", "ARE_LOC", "SIT_ATIV", "CodMunicipioIbge",
	"SigUF", "SigUFPrincipal",
}

// Read reads the features of a table, filtering its rows as it goes, and converts them to WGS 84. They are points unless
// it holds well-known text. Errors and warnings do not name the file.
func Read(ctx context.Context, path string, options source.Options) (*vector.File, error) {
	t, columns, err := openPositions(ctx, path, options)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	return readFeatures(ctx, t, columns, source.Stem(path), options)
}

// A collector gathers the rows that are kept.
type collector struct {
	*locator
	options  source.Options
	file     *vector.File
	layer    *vector.Layer
	columns  []int // the table's column for each of the layer's
	interned map[string]string
	codes    []string // the system that each feature states, once one does
	unplaced source.Listing
	unread   faults
	totals   []int // the lines that are labelled as totals
}

func readFeatures(
	ctx context.Context, t *Table, columns layout, name string, options source.Options,
) (*vector.File, error) {
	if IsANEEL(t.Header) && options.Swap == "" {
		options.Swap = source.SwapSome // they are all in Brazil
	}
	l, err := newLocator(t, columns, options)
	if err != nil {
		return nil, err
	}
	inactive := inactiveTest(t.Header, options.Where)
	accepts, err := options.Where.Bind(t.Header)
	if err != nil {
		return nil, err
	}
	c := &collector{locator: l, options: options, file: &vector.File{Format: t.Format},
		layer: &vector.Layer{Name: name, PositionFrom: l.columnNames()}, interned: map[string]string{}}
	for i, name := range t.Header {
		position := i == l.east || i == l.north || i == l.shape
		useless := name == "" || IsANEEL(t.Header) && Find(aneelColumns, name) < 0 && !isEUI(name)
		if !position && !useless && !source.IsPrivate(name) {
			c.columns = append(c.columns, i)
			c.layer.AddColumn(name, vector.Text)
		}
	}
	keep := func(Row) {}
	if options.KeepRows {
		c.file.Rows, keep = rowKeeper(t.Header)
	}
	var row Row
	value := func(column int) string { return row.Cells[column] }
	err = t.EachLine(ctx, func(next Row, garbled error) error {
		row = next
		if strings.HasPrefix(row.Cells[0], "#") && len(withoutEmptyEnd(row.Cells)) == 1 {
			return nil // a comment
		}
		c.file.Tally.Read++
		if garbled == nil && (!accepts(value) || inactive(row)) {
			c.file.Tally.Filtered++
			return nil
		}
		keep(row)
		if garbled != nil {
			c.unread.add(row.Line, garbled)
			return nil
		}
		return c.add(row)
	})
	if err != nil {
		return nil, err
	}
	return await.Call(ctx, func() (*vector.File, error) { return c.file, c.finish() })
}

// rowKeeper returns an empty layer with the columns of a header that may be read, and what adds a row to it.
func rowKeeper(header []string) (*vector.Layer, func(Row)) {
	l := &vector.Layer{Shape: vector.Rows}
	var kept []int
	for k, name := range header {
		if name != "" && !source.IsPrivate(name) {
			kept = append(kept, k)
			l.AddColumn(name, vector.Text)
		}
	}
	return l, func(row Row) {
		at := l.Add(nil)
		l.Lines = append(l.Lines, int32(row.Line))
		for i, k := range kept {
			l.Columns[i].Texts[at] = row.Cells[k]
		}
	}
}

// inactiveTest returns a test of whether ANEEL marks a row as deactivated. None is, if the filter is about that mark.
func inactiveTest(header []string, where source.Filter) func(Row) bool {
	const name = "SIT_ATIV"
	column := text.FindFolded(header, name)
	if column < 0 || where.Index(name) >= 0 {
		return func(Row) bool { return false }
	}
	return func(row Row) bool { return text.Fold(row.Cells[column]) == "ds" }
}

func (c *collector) add(row Row) error {
	before, mixed := c.layer.Len(), false
	code, fault := c.stated(row, c.options)
	if fault != nil {
		c.unread.add(row.Line, fault)
		return nil
	}
	fault = c.locate(row, func(shape vector.Shape, g vector.Geometry) {
		// 0, 0 is how databases write "unknown", but it is a place like any other on a local plane.
		if p := g[0][0]; shape == vector.Points && p.Lon == 0 && p.Lat == 0 && (c.degrees || !c.options.IsLocal()) {
			return
		}
		mixed = mixed || c.layer.Len() > 0 && shape != c.layer.Shape
		c.layer.Shape, c.layer.Lines = shape, append(c.layer.Lines, int32(row.Line))
		at := c.layer.Add(g)
		for k, column := range c.columns {
			c.layer.Columns[k].Texts[at] = c.intern(row.Cells[column])
		}
	})
	switch {
	case fault != nil:
		c.unread.add(row.Line, fault)
		return nil
	case mixed:
		return text.New("line %d has another kind of shape than the lines before it", row.Line)
	case c.layer.Len() > source.FeatureLimit:
		return text.New("it has more than the limit of %d points: keep fewer with --where", source.FeatureLimit)
	case c.layer.Len() == before:
		c.unplaced.Add(func() text.Message { return text.New("line %d", row.Line) })
		return nil
	}
	if isTotalsLabel(row.Cells[0]) || len(c.columns) > 0 && isTotalsLabel(row.Cells[c.columns[0]]) {
		c.totals = append(c.totals, row.Line)
	}
	for c.zone >= 0 && len(c.codes) < c.layer.Len() {
		c.codes = append(c.codes, c.intern(code))
	}
	return nil
}

// intern returns a copy of a cell that does not hold its whole row in memory, and that repeated values share.
func (c *collector) intern(cell string) string {
	const mostShared = 50_000
	if IsBlank(cell) && len(cell) != len("NA") { // NA may be a code
		return ""
	}
	kept, known := c.interned[cell]
	if !known {
		kept = strings.Clone(cell)
		if len(c.interned) < mostShared {
			c.interned[kept] = kept
		}
	}
	return kept
}

func (c *collector) finish() error {
	c.dropImpossible()
	c.file.Tally.Unplaced = c.unplaced.Count + c.unread.Count
	if c.unplaced.Count > 0 {
		c.file.Warnings = append(c.file.Warnings, unplacedWarning(&c.unplaced))
	}
	if c.unread.Count > 0 {
		c.file.Warnings = append(c.file.Warnings, c.unread.warning())
	}
	if c.layer.Len() == 0 {
		return cmp.Or[error](c.unread.first, text.New("no row is left: %s", c.file.Tally.Message()))
	}
	byCode := map[string][]int{"": nil}
	if c.codes != nil {
		clear(byCode)
		for row, code := range c.codes {
			byCode[code] = append(byCode[code], row)
		}
	}
	for _, code := range slices.Sorted(maps.Keys(byCode)) {
		part := c.layer // a selection shares its positions with the layer, so converting it converts those
		if byCode[code] != nil {
			part = c.layer.Select(byCode[code])
		}
		crs, err := c.system(code, part, c.options)
		if err == nil {
			err = part.ToLonLat(crs, c.options, c.file)
		}
		if err != nil {
			return err
		}
		c.layer.Origin = part.Origin
	}
	id := c.layer.IDColumn()
	for _, column := range c.layer.Columns {
		if c.inFeet(column) {
			c.toMetres(column)
		} else if !isEUI(column.Name) {
			c.settle(column, c.decimal != 0 && column != id && text.FindFolded(vector.IDColumns(), column.Name) < 0)
		}
	}
	c.file.Layers = []*vector.Layer{c.layer}
	return nil
}

// feetName matches the folded name of a column in feet. Its group is the name without the unit.
var feetName = regexp.MustCompile(`^(.+?)(?:in|em|en)?(?:ft|feet|pes|pies)$`)

// inFeet reports whether a column holds heights in feet, by its name or, if that has no unit, by the options.
func (c *collector) inFeet(column *vector.Column) bool {
	stem, feet := column.Name, c.options.HeightUnitM == source.FootM
	if match := feetName.FindStringSubmatch(text.Fold(column.Name)); match != nil {
		stem, feet = match[1], true
	}
	return feet && text.FindFolded(vector.HeightColumns(), stem+"_m") >= 0
}

// toMetres converts a column of heights in feet. A cell that is no height stays as it is, for a planner to list.
func (c *collector) toMetres(column *vector.Column) {
	c.file.Warnings = append(c.file.Warnings, text.New("column %s is in feet, and was converted to metres", column.Name))
	for row, heightM := range column.HeightsM(source.FootM) {
		if !math.IsNaN(heightM) {
			column.Texts[row] = strconv.FormatFloat(math.Round(heightM*1e6)/1e6, 'f', -1, 64)
		}
	}
	column.Name = "height_m"
	c.settle(column, false)
}

// settle makes numbers of a column if nothing is lost by it. If marked is set, they have the table's decimal mark.
func (c *collector) settle(column *vector.Column, marked bool) {
	numbers := make([]float64, 0, len(column.Texts))
	for _, cell := range column.Texts {
		if marked {
			if value, err := text.ParseMarked(cell, c.decimal); err == nil && (cell[0] != '0' || value < 1) {
				cell = strconv.FormatFloat(value, 'f', -1, 64)
			}
		}
		value, err := strconv.ParseFloat(cell, 64)
		if cell == "" {
			value = math.NaN()
		} else if err != nil || strconv.FormatFloat(value, 'f', -1, 64) != cell || math.IsInf(value, 0) {
			return
		}
		numbers = append(numbers, value)
	}
	*column = vector.Column{Name: column.Name, Type: vector.Real, Numbers: numbers}
}
