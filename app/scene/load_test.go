package scene

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"alcance/internal/sample"
)

// walk is a track of 0.01° along the equator, which is 1,113 m, and a waypoint.
const walk = `<gpx version="1.1" creator="test"><wpt lat="0" lon="10"/><trk><trkseg>
<trkpt lat="0" lon="10"/><trkpt lat="0" lon="10.0001"/><trkpt lat="0" lon="10.0002"/><trkpt lat="0" lon="10.01"/></trkseg></trk></gpx>`

func reading(t *testing.T, settings map[string]string) *Reading {
	t.Helper()
	r := &Reading{}
	sample.Must(t, r.Fields().Load(settings))
	return r
}

func rolesOf(layers []Layer) (roles []string) {
	for _, l := range layers {
		roles = append(roles, fmt.Sprint(l.Len(), " ", l.Role))
	}
	return roles
}

func TestSettingsBecomeOptions(t *testing.T) {
	r := reading(t, map[string]string{
		"crs": "local", "origin": "-45,-22", "columns": "a,b", "decimal": "comma", "height-unit": "ft", "swap": "some",
		"where": "MUN=1\nmun=2", "layer": "north",
	})
	same(t, r.Options(), "{local [-45 -22] [north] [a b] some 44 0.3048 [{MUN [1 2]}] low-voltage false}")
	for key, value := range map[string]string{"crs": "EPSG:1", "columns": "a", "where": "CPF=1", "entity": "pylons"} {
		sample.Refused(t, (&Reading{}).Fields().Load(map[string]string{key: value}), "--"+key)
	}
}

func TestDescribe(t *testing.T) {
	info, err := reading(t, nil).Describe(t.Context(), sample.File(t, "walk.gpx", walk))
	sample.Must(t, err)
	same(t, fmt.Sprintln(info.Kind, info.Format, info.Extent, info.Points, info.LengthKM, info.Lines, info.Waypoints),
		"trail GPX [10 0 10.01 0] 4 1.113 1 1\n")
	if len(info.Warnings) != 1 || !strings.Contains(info.Warnings[0], "the track jumps between fixes (1.1 km at km 0.0)") {
		t.Errorf("the warnings are %q", info.Warnings)
	}
	info, err = reading(t, nil).Describe(t.Context(), park(t).DEMFiles[0])
	sample.Must(t, err)
	same(t, fmt.Sprintln(info.Kind, info.Columns, info.Rows, info.Points), "dem 440 300 132000\n")
	_, err = reading(t, nil).Describe(t.Context(), sample.File(t, "a.gpx", `<gpx version="1.1" creator="test"></gpx>`))
	sample.Refused(t, err, "a.gpx: it holds no lines, points or areas")
}

func TestALineStoredTwiceCountsOnce(t *testing.T) {
	path := sample.File(t, "a.csv", "id;wkt\na;LINESTRING (1 1,2 2,3 1)\nb;LINESTRING (3 1,2 2,1 1)\nc;LINESTRING (1 1,2 0,3 1)\n")
	layers, err := reading(t, nil).Load(t.Context(), path, Trail)
	sample.Must(t, err)
	same(t, layers[0].IDs(""), "[a c]")
	same(t, layers[0].Warnings, "[a: lines that are stored twice are counted once: 1]")
	for role, want := range map[Role]string{Meters: "no points", NoGo: "no area"} {
		_, err := reading(t, nil).Load(t.Context(), path, role)
		sample.Refused(t, err, "a.csv: it holds "+want)
	}
}

func TestMetersAreFilteredAndKeepOnlyWhatPlanningUses(t *testing.T) {
	path, r := sample.File(t, "a.csv", "id,lon,lat,owner,MUN\na,1,2,Ana,1\nb,1,2,Bia,2\n"), reading(t,
		map[string]string{"where": "MUN=2"})
	for role, want := range map[Role]string{Meters: "[b] [id MUN]", Gateways: "[a b] [id owner MUN]"} {
		layers, err := r.Load(t.Context(), path, role)
		sample.Must(t, err)
		same(t, fmt.Sprint(layers[0].IDs(""), layers[0].ColumnNames()), want)
	}
	_, err := r.Load(t.Context(), path, Trail)
	sample.Refused(t, err, "no track")
}

func TestABaseBringsItsPoles(t *testing.T) {
	path := sample.Convert(t, "a.gdb", map[string]string{
		"PONNOT": "WKT,COD_ID,TIP_PN\nPOINT (-51 -29),1,POS\nPOINT (-51.001 -29),2,POS\n",
		"UCBT":   "WKT,COD_ID\nPOINT (-51 -29.001),a\n",
	}, "-f", "OpenFileGDB", "-a_srs", "EPSG:4674", "-nlt", "POINT")
	for role, want := range map[Role]string{Meters: "[1 meters 2 poles]", Poles: "[2 poles]"} {
		layers, err := reading(t, nil).Load(t.Context(), path, role)
		sample.Must(t, err)
		same(t, rolesOf(layers), want)
	}
	info, err := reading(t, nil).Describe(t.Context(), path)
	sample.Must(t, err)
	same(t, fmt.Sprintln(info.Format, info.Points, info.Poles), "BDGD 1 2\n")
}

func TestAnExportedPlanGivesTheKindThatSuitsTheRole(t *testing.T) {
	path := sample.File(t, "plan.csv", "kind,lon,lat\ngateway,1,2\nmeter,1,2\nmeter,1,2\n")
	for role, want := range map[Role]string{Gateways: "[1 gateways]", Meters: "[2 meters]", Poles: "[3 poles]"} {
		layers, err := reading(t, nil).Load(t.Context(), path, role)
		sample.Must(t, err)
		same(t, rolesOf(layers), want)
	}
}

func TestTheRoleThatAFileLikelyHas(t *testing.T) {
	const points = "lon,lat\n1,2\n"
	for _, c := range []struct {
		name, contents string
		wanted         Role
		want           string
	}{
		{"walk.gpx", walk, "", "[1 trail 1 unused]"},
		{"walk.gpx", walk, Gateways, "[1 gateways 1 unused]"},
		{"a.csv", points, "", "[1 nodes]"},
		{"Postes.csv", points, "", "[1 poles]"},
		{"Postes.csv", points, Sites, "[1 sites]"},
		{"a.csv", "lon,lat,RSSI\n1,2,-90\n", Trail, "[1 survey]"},
		{"a.csv", "lon,lat,kind\n1,2,totem\n", "", "[1 installed]"},
	} {
		file, err := reading(t, nil).ReadAny(t.Context(), sample.File(t, c.name, c.contents))
		sample.Must(t, err)
		file.Suggest(c.wanted, []Role{Area, Nodes})
		same(t, rolesOf(file.Layers), c.want)
	}
	same(t, WithoutSidecars([]string{"a.DBF", "a.shp", "a.prj"}), "[a.shp]")
	same(t, WithoutSidecars([]string{"a.dbf"}), "[a.dbf]")
}

func TestDescribingStopsWhenTold(t *testing.T) {
	path, r := sample.File(t, "walk.gpx", walk), reading(t, nil)
	stops := sample.StopsAnywhere(t, func(ctx context.Context) error {
		_, err := r.Describe(ctx, path)
		return err
	})
	if stops < 5 {
		t.Errorf("it can be stopped in only %d places", stops)
	}
}
