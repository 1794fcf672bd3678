package track

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

type tcxPoint struct {
	Name, Time, AltitudeMeters string
	Position                   struct{ LatitudeDegrees, LongitudeDegrees string }
}

func (p tcxPoint) fix() Fix {
	number := func(s string) float64 { return numberOf(strings.TrimSpace(s)) }
	return Fix{number(p.Position.LongitudeDegrees), number(p.Position.LatitudeDegrees), number(p.AltitudeMeters),
		Seconds(p.Time)}
}

// ReadTCX reads Garmin's Training Center XML. Each activity or course is a line, whatever its laps.
func ReadTCX(d *xml.Decoder) Recording {
	var r Recording
	var line []Fix
	endLine := func() {
		if line != nil {
			r.Lines, line = append(r.Lines, line), nil
		}
	}
	for previous := ""; ; {
		token, err := d.Token()
		if start, ok := token.(xml.StartElement); ok {
			switch name := start.Name.Local; {
			case name == "Activity" || name == "Course":
				endLine()
			case name == "Name" && previous == "Course":
				var title string
				err = d.DecodeElement(&title, &start)
				r.Name = cmp.Or(r.Name, title)
			case name == "Trackpoint" || name == "CoursePoint":
				var p tcxPoint
				err = d.DecodeElement(&p, &start)
				if fix := p.fix(); err == nil && fix.onEarth() && name == "Trackpoint" {
					line = append(line, fix)
				} else if err == nil && fix.onEarth() {
					r.Waypoints = append(r.Waypoints, Waypoint{fix, p.Name})
				}
			}
			previous = start.Name.Local
		}
		if err != nil {
			endLine()
			r.Partial = !errors.Is(err, io.EOF)
			return r
		}
	}
}
