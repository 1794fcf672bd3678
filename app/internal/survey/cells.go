package survey

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"alcance/app/planner"
	"alcance/data/source"
	"alcance/data/table"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/text"
)

var unit = regexp.MustCompile(`(?i)\s*(db[mi]?|[kmg]?hz|m)$`)

// number reads a cell, with any unit after it, as a number from low to high. A blank one is NaN.
func number(column *vector.Column, row int, low, high float64) (value float64, err error) {
	switch {
	case column == nil:
		return math.NaN(), nil
	case column.Type != vector.Text:
		value = column.Numbers[row]
	case table.IsBlank(column.Texts[row]):
		return math.NaN(), nil
	default:
		value, err = parseNumber(column.Texts[row])
	}
	if err == nil && (value < low || value > high) {
		err = outside(column.Text(row), low, high)
	}
	if err != nil {
		return math.NaN(), err
	}
	return value, nil
}

func parseNumber(cell string) (float64, error) {
	if value, err := text.ParseDecimal(cell); err == nil {
		return value, nil
	}
	bare, scale := unit.ReplaceAllString(cell, ""), 1.0
	if strings.HasSuffix(strings.ToLower(cell), "ghz") { // the smaller units are told by the size of the number
		scale = 1000
	}
	if value, err := text.ParseDecimal(bare); err == nil {
		return scale * value, nil
	}
	return text.ParseNumber(bare) // hertz may have marks between thousands
}

func outside(value string, low, high float64) error {
	return text.New("%s is not between %s and %s", value, text.Number(low), text.Number(high))
}

// blame gives a row its first fault, if there is an error.
func (t *Table) blame(row int, column *vector.Column, err error) {
	if err != nil && t.Faults[row].IsZero() {
		t.Faults[row] = text.New("%s, column %s: %s", t.Place(row), column.Name, err)
	}
}

// measured returns a thing's numbers, which are NaN where there is none. A bad cell is its row's fault.
func (t *Table) measured(what string, low, high float64) []float64 {
	values, column := make([]float64, t.Len()), t.ColumnOf(what)
	for row := range values {
		var err error
		values[row], err = number(column, row, low, high)
		t.blame(row, column, err)
	}
	return values
}

// budget is measured for a term of the link's budget, with a fallback for blanks.
func (t *Table) budget(what string, low, high, fallback float64, notes *planner.Notes) []float64 {
	return t.filled(what, t.measured(what, low, high), fallback, notes)
}

// lenient returns the numbers of a thing that a row can do without, which are NaN for a bad cell too.
func (t *Table) lenient(what string, low, high float64) []float64 {
	values := make([]float64, t.Len())
	for row := range values {
		values[row], _ = number(t.ColumnOf(what), row, low, high) // filled lists them
	}
	return values
}

// filled puts a fallback for each NaN, and lists those rows if the thing has a column.
func (t *Table) filled(what string, values []float64, fallback float64, notes *planner.Notes) []float64 {
	var lacking source.Listing
	for row, value := range values {
		if math.IsNaN(value) {
			values[row] = fallback
			if t.Faults[row].IsZero() {
				lacking.Add(func() text.Message { return t.Place(row) })
			}
		}
	}
	if column := t.ColumnOf(what); column != nil && lacking.Count > 0 {
		notes.Add(text.New("%s: rows whose %s is blank or cannot be right, which take %s: %d (%s)",
			t.Name, column.Name, text.Number(fallback), lacking.Count, lacking.Message()))
	}
	return values
}

// heights returns the heights of one end's antennas, and questions any that few masts reach.
func (t *Table) heights(what string, fallbackM float64, notes *planner.Notes) []float64 {
	const tallMastM = 200
	heights := t.lenient(what, planner.LowestAntennaM, planner.HighestAntennaM)
	if row := slices.IndexFunc(heights, func(m float64) bool { return m > tallMastM }); row >= 0 {
		notes.Add(text.New("%s: %s, column %s: %s", t.Name, t.Place(row), t.ColumnOf(what).Name,
			text.New("%s m looks like an altitude, and is taken as a height above the ground", text.Number(heights[row]))))
	}
	return t.filled(what, heights, fallbackM, notes)
}

// frequencies returns each row's frequency in MHz, or 0 if it states none.
func (t *Table) frequencies(notes *planner.Notes) []float64 {
	values := t.lenient("frequency", 1, 1e11)
	var lacking source.Listing
	for row := range values {
		for values[row] > 100000 { // which can only be kHz or Hz
			values[row] /= 1000
		}
		if math.IsNaN(values[row]) {
			values[row] = 0
			lacking.Add(func() text.Message { return t.Place(row) })
		}
	}
	if t.ColumnOf("frequency") != nil && lacking.Count > 0 {
		notes.Add(text.New("%s: rows with no frequency that can be read, which take the usual one: %d (%s)",
			t.Name, lacking.Count, lacking.Message()))
	}
	return values
}

// usualKHz is the bandwidth for which radio.SensitivityDBm holds.
const usualKHz = 125

// modulate gives the rows their SFs, written as 7, SF7, SF7BW125 or a data rate's number, and their bandwidths.
func (t *Table) modulate(fallbackSF int, fallbackKHz float64, notes *planner.Notes) {
	column, blank, widths := t.ColumnOf("sf"), 0, t.lenient("bandwidth", 7, 2e6)
	ofRates := column != nil && slices.Contains([]string{"datarate", "dr"}, text.Fold(serverPath.ReplaceAllString(column.Name, "")))
	for row := range t.Rows {
		r, cell := &t.Rows[row], strings.ToUpper(t.cell("sf", row))
		digits, width, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(cell, "SF"), "DR"), "BW")
		value, err := text.ParseDecimal(strings.Trim(digits, " _/"))
		r.SF, r.BandwidthKHz = 0, fallbackKHz
		switch {
		case table.IsBlank(cell):
		case strings.HasPrefix(cell, "DR") || ofRates && !strings.HasPrefix(cell, "SF"):
			if err == nil {
				r.SF = sfOfRate(value, r.FrequencyMHz)
			}
		case err != nil || value < radio.MinSF || value > radio.MaxSF || value != math.Floor(value):
			t.blame(row, column, outside(cell, radio.MinSF, radio.MaxSF))
			r.SF = fallbackSF
		default:
			r.SF = int(value)
		}
		if r.SF == 0 {
			r.SF, blank = fallbackSF, blank+1
		}
		if stated, err := text.ParseDecimal(width); err == nil && stated >= 7 {
			widths[row] = stated
		}
		if widths[row] > 2000 { // which can only be Hz
			widths[row] /= 1000
		}
		if widths[row] > 0 {
			r.BandwidthKHz = widths[row]
		}
	}
	if column != nil && blank > 0 {
		notes.Add(text.New("%s: rows with no spreading factor, which take SF%d: %d", t.Name, fallbackSF, blank))
	}
}

// sfOfRate returns the SF of an uplink's data rate at 125 kHz, by LoRaWAN's regional parameters, or 0 if it is not known.
// DR0 is SF10 on the channels of US915, and SF12 elsewhere.
func sfOfRate(rate, frequencyMHz float64) int {
	slowest := radio.MaxSF
	if frequencyMHz > 902 && frequencyMHz < 915 {
		slowest = 10
	}
	if frequencyMHz == 0 || rate < 0 || rate != math.Floor(rate) || rate > float64(slowest-radio.MinSF) {
		return 0
	}
	return slowest - int(rate)
}
