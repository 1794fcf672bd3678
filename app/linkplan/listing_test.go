package linkplan

import (
	"os"
	"strings"
	"testing"
)

func TestRowsThatCannotBeReadKeepTheirPlaceWithNoPosition(t *testing.T) {
	s := sceneOf(t, "lon,lat,gw_lon,gw_lat,environment\nlost,fix,<G>,\n<A>,<G>,open\n1,2,3,4,5,6,7\n<B>,<G>,lunar\n")
	l, warnings := predicted(t, s, nil)
	if l.Len() != 4 {
		t.Fatalf("got %d rows", l.Len())
	}
	for row, placed := range []bool{false, true, false, true} {
		if l.Column("longitude").IsNull(row) == placed || l.Column("chance").IsNull(row) == (row == 1) {
			t.Errorf("row %d: at %s, chance %s", row, l.Column("longitude").Text(row), l.Column("chance").Text(row))
		}
	}
	if !strings.Contains(warnings, "line 5, column environment") {
		t.Errorf("got %s", warnings)
	}
}

func TestAWiderBandwidthCostsItsNoise(t *testing.T) {
	s := sceneOf(t, "lon,lat,gw_lon,gw_lat,sf,tx_dbm\n<A>,<G>,SF7BW125,-20\n<A>,<G>,SF7BW500,-13.9794\n")
	l, _ := predicted(t, s, settings{"heights": "40,40"})
	if chances := l.Column("chance").Numbers; chances[0] != chances[1] || chances[0] > 0.9 {
		t.Errorf("got %v", chances)
	}
}

func TestPairsAreListedFromWhatWasRead(t *testing.T) {
	s := sceneOf(t, "note,lon,lat,gw_lon,gw_lat\n\"1,50\",<A>,<G>\nN/A,,,<G>\n")
	if err := os.Remove(s.Layers[0].Path); err != nil {
		t.Fatal(err)
	}
	l, _ := predicted(t, s, nil)
	if got := strings.Join(l.Column("note").Texts, "|"); got != "1.50|N/A" {
		t.Errorf("got %s", got)
	}
}
