package meterplan

import (
	"cmp"
	"strings"

	"alcance/app/internal/surroundings"
	"alcance/app/planner"
	"alcance/engine/radio"
	"alcance/text"
)

// areaColumn is ANEEL's class of a consumer's surroundings.
const areaColumn = "ARE_LOC"

// areaClasses are its codes, from PRODIST's module 10.
var areaClasses = map[string]radio.Environment{"UB": radio.Urban, "NU": radio.Open}

// settleEnvironments gives each meter that states no environment that of its ARE_LOC, if asked, or else the model's. A
// link takes the worse of its ends' and a gateway that states none has none, so the meter's then decides.
func (t *town) settleEnvironments() {
	if t.fromAreas {
		t.takeAreaClasses()
	}
	unstated := 0
	for i := range t.Meters {
		if meter := &t.Meters[i]; meter.Environment == 0 {
			meter.Environment = t.Path.Environment
			unstated++
		}
	}
	isHata, someStated := t.Path.Kind == radio.Hata, unstated < len(t.Meters)
	switch {
	case !isHata && someStated:
		t.notes.Add(text.New("the meters' own surroundings are not used, since only Hata's model has such classes"))
	case !isHata || unstated == 0:
	case !t.fromAreas && t.points.Layer.Column(areaColumn) != nil:
		t.notes.Add(t.unusedAreasWarning())
	case someStated:
		t.notes.Add(text.New("meters that state no surroundings, which are taken as %s: %d",
			surroundings.Label(t.Path.Environment), unstated))
	}
}

func (t *town) unusedAreasWarning() text.Message {
	return text.New("the column ARE_LOC is not used (Surroundings from ARE_LOC), so meters that state no "+
		"surroundings are taken as %s; those that it marks as rural: %d",
		surroundings.Label(t.Path.Environment), len(t.ruralMeters()))
}

// ruralMeters returns the rows that ARE_LOC, which must be there, marks as rural.
func (t *town) ruralMeters() []int {
	classes := t.areaClasses()
	return planner.RowsWhere(len(classes), func(i int) bool { return classes[i] == radio.Open })
}

func (t *town) takeAreaClasses() {
	if t.points.Layer.Column(areaColumn) == nil {
		t.notes.Add(text.New("%s has no column ARE_LOC to take the surroundings from", t.points.Name))
		return
	}
	for i, class := range t.areaClasses() {
		t.Meters[i].Environment = cmp.Or(t.Meters[i].Environment, class)
	}
}

// areaClasses returns each meter's environment by ARE_LOC, which must be there. It is 0 for any other code.
func (t *town) areaClasses() []radio.Environment {
	classes, column := make([]radio.Environment, len(t.Meters)), t.points.Layer.Column(areaColumn)
	for i := range classes {
		classes[i] = areaClasses[strings.ToUpper(strings.TrimSpace(column.Text(i)))]
	}
	return classes
}
