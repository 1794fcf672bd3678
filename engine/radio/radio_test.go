package radio

import (
	"math"
	"testing"

	"alcance/internal/reference"
)

func TestAirtimeMatchesTheReferenceExactly(t *testing.T) {
	for _, row := range reference.Rows(t, "radio/airtime.csv") {
		m := Modulation{SF: int(row.Number("sf")), BandwidthKHz: row.Number("bw_khz"), Coding: int(row["cr"][2]-'0') - 4, Preamble: 8, LowRate: row["ldro"] == "1"}
		if got := 1000 * m.AirtimeS(int(row.Number("phy_bytes"))); math.Abs(got-row.Number("airtime_ms")) > 1e-9 {
			t.Errorf("%v: got %v ms", row, got)
		}
	}
}

func TestKnownFigures(t *testing.T) {
	urban := Model{Kind: Hata, FrequencyMHz: 900, Environment: Urban}
	// Worked out from the formulas with log 900 = 2.954243 and log 30 = 1.477121.
	for name, c := range map[string][2]float64{
		"bit rate":           {Modulation{SF: 7, BandwidthKHz: 500, Coding: 1}.BitRate(), 21875},
		"urban at 1 km":      {urban.Curve(30, 1.5, 0).LossDB(1000), 126.403},
		"urban at 10 km":     {urban.Curve(1.5, 30, 0).LossDB(10000), 161.628},
		"suburban":           {urban.Curve(30, 1.5, Suburban).LossDB(1000), 116.461},
		"open":               {urban.Curve(30, 1.5, Open).LossDB(1000), 97.897},
		"never under free":   {urban.Curve(30, 1.5, Open).LossDB(0), 31.535},
		"log-distance":       {Model{Kind: LogDistance, FrequencyMHz: 868, ReferenceDB: 127.41, ReferenceM: 40, Exponent: 2.08}.Curve(1, 1, 0).LossDB(400), 148.21},
		"reach undoes loss":  {urban.Curve(30, 1.5, 0).ReachM(urban.Curve(30, 1.5, 0).LossDB(700)), 700},
		"energy at 14 dBm/s": {TransmitMJ(14, 1), 145.2},
	} {
		if math.Abs(c[0]-c[1]) > 0.002 {
			t.Errorf("%s: got %.4f, want %v", name, c[0], c[1])
		}
	}
}
