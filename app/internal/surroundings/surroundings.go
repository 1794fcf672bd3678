// Package surroundings reads and writes the column that gives each point its own class of surroundings.
package surroundings

import (
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/setting"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/text"
)

// Name is the column's name in a report, and the first of those that Column looks for.
const Name = "environment"

// Column returns a layer's column of environments, or nil.
func Column(l *vector.Layer) *vector.Column { return l.Column(vector.EnvironmentColumns()...) }

// Read returns each feature's environment, which is 0 where it states none.
func Read(l *vector.Layer) ([]radio.Environment, error) {
	values, column := make([]radio.Environment, l.Len()), Column(l)
	for row := 0; column != nil && row < l.Len(); row++ {
		if column.IsNull(row) {
			continue
		}
		var err error
		values[row], err = link.ParseEnvironment(column.Text(row))
		if err != nil {
			return nil, text.New("%s: %s, column %s: %s", l.Name, l.Place(row), column.Name, err)
		}
	}
	return values, nil
}

// ReadNoting is Read that takes an unknown word for none, and lists it.
func ReadNoting(points planner.Points, notes *planner.Notes) []radio.Environment {
	values, column := make([]radio.Environment, points.Len()), Column(points.Layer)
	var unknown source.Listing
	for row := 0; column != nil && row < points.Len(); row++ {
		if column.IsNull(row) {
			continue
		}
		if value, err := link.ParseEnvironment(column.Text(row)); err == nil {
			values[row] = value
		} else {
			unknown.Add(func() text.Message { return points.Cell(column, row) })
		}
	}
	if unknown.Count > 0 {
		notes.Add(text.New("%s: rows whose %s is not urban, suburban or open, and is not used: %d (%s)",
			points.Name, column.Name, unknown.Count, unknown.Message()))
	}
	return values
}

// Ends returns points as antennas, each with the height and the environment that it states.
func Ends(points planner.Points, heightM float64, notes *planner.Notes) ([]radio.End, error) {
	ends, err := points.Ends(heightM, notes)
	if err != nil {
		return nil, err
	}
	for i, environment := range ReadNoting(points, notes) {
		ends[i].Environment = environment
	}
	return ends, nil
}

var options = append([]setting.Option{{}}, link.Environments()...)

// Key returns an environment as a report holds it, which is empty for none.
func Key(e radio.Environment) string { return options[e].Key }

// Label names an environment.
func Label(e radio.Environment) text.Message { return options[e].Label }
