package linkplan

import (
	"context"
	"slices"

	"alcance/data/source"
	"alcance/data/table"
	"alcance/engine/radio"
	"alcance/text"
)

var (
	kilometreColumns = []string{"d_km", "distance_km", "distancia_km", "km"}
	metreColumns     = []string{"d_m", "distance_m", "distancia_m"}
	heightColumns    = []string{"h_m", "height_m", "elevation_m", "altitude_m", "elevacao_m", "cota_m", "altura_m"}
	clutterColumns   = []string{"clutter_m", "obstaculo_m"}
)

const maxProfileRows = 1_000_000

// readProfile reads a table of distances, heights and clutter. Its clutter is 0 where it has none.
func readProfile(ctx context.Context, path string, options source.Options) (radio.Profile, error) {
	var p radio.Profile
	t, err := table.Open(path, options, table.HeaderTest{
		Is: func(cells []string) bool {
			return table.Find(cells, slices.Concat(kilometreColumns, metreColumns)...) >= 0 && table.Find(cells, heightColumns...) >= 0
		},
		Missing: func(found string) error {
			return text.New("no header with the columns %s was found in %q", "d_km, h_m", found)
		},
	})
	if err != nil {
		return p, err
	}
	defer t.Close()
	distance, unitKM := table.Find(t.Header, kilometreColumns...), 1.0
	if distance < 0 {
		distance, unitKM = table.Find(t.Header, metreColumns...), 0.001
	}
	height, clutter := table.Find(t.Header, heightColumns...), table.Find(t.Header, clutterColumns...)
	number, err := t.Numbers(false, distance, height)
	if err != nil {
		return p, err
	}
	startKM := 0.0
	err = t.Each(ctx, func(row table.Row) error {
		var values [3]float64
		for k, column := range [3]int{distance, height, clutter} {
			if k < 2 || column >= 0 && row.Cells[column] != "" {
				if values[k], err = number(row, column); err != nil {
					return err
				}
			}
		}
		if len(p.HeightM) == 0 {
			startKM = values[0] * unitKM
		}
		const tallestM, longestKM = 20000, 20000
		switch km := values[0]*unitKM - startKM; {
		case len(p.HeightM) > 0 && km <= p.LengthKM():
			return t.Blame(row, distance, text.New("the distances must rise"))
		case len(p.HeightM) == maxProfileRows || km > longestKM || max(values[1], -values[1], values[2]) > tallestM || values[2] < 0:
			return text.New("line %d is past the limits of a profile: %d rows, %d km, and heights within %d m", row.Line, maxProfileRows, longestKM, tallestM)
		default:
			p.DistanceKM, p.HeightM, p.ClutterM = append(p.DistanceKM, km), append(p.HeightM, values[1]), append(p.ClutterM, values[2])
		}
		return nil
	})
	if err == nil && len(p.HeightM) < 2 {
		err = text.New("a profile needs at least two rows")
	}
	return p, err
}
