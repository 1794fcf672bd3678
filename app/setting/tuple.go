package setting

import (
	"math"
	"strings"

	"github.com/paulmach/orb"

	"alcance/text"
)

// ParseNumbers reads as many numbers as form has names, such as "LON,LAT". They are separated by commas or, so that
// they can have decimal commas, by semicolons or spaces.
func ParseNumbers(s, form string) ([]float64, error) {
	count := strings.Count(form, ",") + 1
	parts := strings.Split(s, ",")
	if strings.Contains(s, ";") {
		parts = strings.Split(s, ";")
	} else if len(parts) != count {
		parts = strings.Fields(s)
	}
	if len(parts) != count {
		return nil, text.New("%q is not written as %s", s, form)
	}
	numbers := make([]float64, count)
	for i, part := range parts {
		var err error
		if numbers[i], err = text.ParseDecimal(strings.TrimSuffix(part, ",")); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// ParseLonLat reads a longitude and a latitude in degrees.
func ParseLonLat(s string) (orb.Point, error) {
	numbers, err := ParseNumbers(s, "LON,LAT")
	if err != nil {
		return orb.Point{}, err
	}
	if math.Abs(numbers[0]) > 180 || math.Abs(numbers[1]) > 90 {
		return orb.Point{}, text.New("%q is not a longitude within ±180 and a latitude within ±90", s)
	}
	return orb.Point{numbers[0], numbers[1]}, nil
}
