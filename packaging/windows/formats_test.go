package windows_test

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"alcance/internal/harness"
	"alcance/internal/sample"
)

// toolIn runs one of Linux's programs in a folder, which must succeed, and returns what it prints.
func toolIn(t *testing.T, in string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir = in
	return stdoutOf(t, args, harness.Run(t, cmd))
}

// typedFiles are inputs that are simpler written out than converted. Each gets Windows' line ends.
var typedFiles = map[string]string{
	"gx.kml": `<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark><gx:Track>
<when>2020-01-01T00:00:00Z</when><when>2020-01-01T00:09:00Z</when>
<gx:coord>-35 -25 5</gx:coord><gx:coord>-35.004 -25 9</gx:coord></gx:Track></Placemark></kml>`,
	"a.tcx": `<TrainingCenterDatabase><Courses><Course><Track>
<Trackpoint><Position><LatitudeDegrees>1</LatitudeDegrees><LongitudeDegrees>2</LongitudeDegrees></Position></Trackpoint>
<Trackpoint><Position><LatitudeDegrees>1.001</LatitudeDegrees><LongitudeDegrees>2</LongitudeDegrees></Position></Trackpoint>
</Track></Course></Courses></TrainingCenterDatabase>`,
	"a.osm": `<osm version="0.6"><node id="1" lat="1" lon="2"/><node id="2" lat="1.001" lon="2"/>
<way id="3"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way></osm>`,
	"overpass.json": `{"elements":[
{"type":"way","id":3,"tags":{"highway":"path"},"geometry":[{"lat":1,"lon":2},{"lat":1.001,"lon":2}]}]}`,
	"latin.kml": "<?xml version='1.0' encoding='windows-1252'?>\n<kml><Placemark><name>S\xe3o</name>" +
		"<Point><coordinates>2,1</coordinates></Point></Placemark></kml>",
	"latin.csv":    "c\xf3digo;latitude;longitude\nS\xe3o;-25,1;-35,1\nJo\xe3o;-25,2;-35,2\n",
	"utm.tsv":      "id\tleste\tnorte\tzone\na\t500000\t7500000\t23S\n",
	"wkt.txt":      "id;wkt\na;LINESTRING (-35 -25,-35.01 -25)\n",
	"names.csv":    "id,lon,lat\nPraça – São João,-35,-25\n",
	"PONNOT.csv":   "WKT,COD_ID,TIP_PN\nPOINT (-51 -29),1,POS\nPOINT (-51.001 -29),2,POS\n",
	"UCBT_tab.csv": "COD_ID,PN_CON,SIT_ATIV\na,1,AT\nb,2,AT\n",
}

// twoFixes returns a FIT file: a definition of a record with a latitude and a longitude, and two such records.
func twoFixes() string {
	records := []byte{0x40, 0, 0, 20, 0, 2, 0, 4, 0x85, 1, 4, 0x85}
	for _, semicircles := range []uint32{1 << 28, 1<<28 + 9000} {
		records = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(append(records, 0), semicircles), 1<<29)
	}
	const noChecksum = "\x00\x00"
	return string(binary.LittleEndian.AppendUint32([]byte{12, 0x20, 0, 0}, uint32(len(records)))) + ".FIT" + string(records) + noChecksum
}

// conversions has Linux's programs make the other inputs, each in a format that the manual lists.
const conversions = `
trail=demo-park-trail.geojson dem=demo-park-dem.tif
ogr2ogr -dsco GPX_USE_EXTENSIONS=YES -nlt MULTILINESTRING trilha.gpx $trail
ogr2ogr trilha.kml $trail
ogr2ogr -f LIBKML 'trilha à pé.kmz' $trail
zip -q gx.kmz gx.kml
ogr2ogr -t_srs EPSG:31985 'trilha à pé.gpkg' $trail
ogr2ogr -t_srs EPSG:29195 'trilha à pé.shp' $trail
mkdir 'pasta à parte' && cp 'trilha à pé'.{shp,shx,dbf,prj} 'pasta à parte' && zip -qr 'forma à parte.zip' 'pasta à parte'
ogr2ogr -t_srs EPSG:31985 trilha.dxf $trail 2>/dev/null
gzip -k trilha.gpx
ogr2ogr -a_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -lco ENCODING=CP1252 cp1252.shp names.csv
ogr2ogr pontos.xlsx names.csv
ogr2ogr -f OpenFileGDB -a_srs EPSG:4674 -nlt POINT -oo KEEP_GEOM_COLUMNS=NO 'Força e Luz.gdb' PONNOT.csv
ogr2ogr -update 'Força e Luz.gdb' UCBT_tab.csv
zip -qr 'Força e Luz.gdb.zip' 'Força e Luz.gdb'
for packing in ZSTD LZW DEFLATE PACKBITS LERC LERC_ZSTD; do gdal_translate -q -co COMPRESS=$packing -co TILED=YES $dem $packing.tif; done
gdalwarp -q -t_srs EPSG:31985 -dstnodata nan $dem 'projeção.tif'
gdal_translate -q -co PROFILE=BASELINE -co TFW=YES 'projeção.tif' 'à parte.tif'
for ending in asc img bil; do gdal_translate -q 'projeção.tif' "elevação.$ending"; done
gdal_translate -q -of EHdr -ot Float32 'projeção.tif' real.flt
zip -q 'elevação.zip' elevação.{bil,hdr,prj}
gdalwarp -q -te -36.000416666667 -26.000416666667 -34.999583333333 -24.999583333333 -ts 1201 1201 -ot Int16 $dem tile.tif
gdal_translate -q tile.tif S26W036.hgt && zip -q S26W036.hgt.zip S26W036.hgt
gdal_translate -q -ot Byte -scale 0 9000 10 10 -co COMPRESS=DEFLATE $dem worldcover.tif
`

func TestEveryFormatReadsAsOnLinux(t *testing.T) {
	in := demoInputs(t, "park")
	for name, contents := range typedFiles {
		harness.Write(t, in, name, strings.ReplaceAll(contents, "\n", "\r\n"))
	}
	harness.Write(t, in, "a.fit", twoFixes())
	toolIn(t, in, "bash", "-ec", conversions)
	sample.Must(t, os.Remove(filepath.Join(in, "tile.tif")))

	const link = "link --from -35.012,-25.007 --to -35.002,-25.001 --json "
	for line, names := range map[string][]string{
		"info --json": {
			"demo-park-trail.geojson", "trilha.gpx", "trilha.gpx.gz", "trilha.kml", "latin.kml", "gx.kml", "gx.kmz", "trilha à pé.kmz",
			"trilha à pé.gpkg", "trilha à pé.shp", "forma à parte.zip", "a.tcx", "a.fit", "a.osm", "overpass.json",
			"latin.csv", "utm.tsv", "wkt.txt", "pontos.xlsx", "Força e Luz.gdb", "Força e Luz.gdb.zip",
		},
		"info --json --crs EPSG:31985": {"trilha.dxf"},
		link + "--dem": {
			"ZSTD.tif", "LZW.tif", "DEFLATE.tif", "PACKBITS.tif", "LERC.tif", "LERC_ZSTD.tif", "projeção.tif", "à parte.tif",
			"elevação.asc", "elevação.img", "elevação.bil", "real.flt", "elevação.zip", "S26W036.hgt", "S26W036.hgt.zip",
		},
		link + "--dem LZW.tif --forest": {"worldcover.tif"},
	} {
		for _, name := range names {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				args := append(strings.Fields(line), name)
				wantAlike(t, onLinux(t, in, args...), onWindows(t, in, args...))
			})
		}
	}
	t.Run("code page", func(t *testing.T) {
		onWindows(t, in, strings.Fields("coverage --sites cp1252.shp --radius 0.1 -o sites.csv")...)
		if written := contentsOf(t, in, "sites.csv"); !strings.Contains(written, "Praça – São João") {
			t.Errorf("the site is %s", written)
		}
	})
}

// share has Wine show a folder as if it were on a server, and returns its name there. No network is involved.
func share(t *testing.T, folder string) string {
	t.Helper()
	link := filepath.Join(os.Getenv("WINEPREFIX"), "dosdevices", "unc", "localhost", "pasta comum")
	sample.Must(t, os.MkdirAll(filepath.Dir(link), 0o700))
	sample.Must(t, os.Symlink(folder, link))
	t.Cleanup(func() { sample.Must(t, os.Remove(link)) })
	return `\\localhost\pasta comum`
}

func TestEveryWayToNameAFolder(t *testing.T) {
	in := demoInputs(t, "park")
	toolIn(t, in, "zip", "-q", "chão.zip", "demo-park-dem.tif")
	toolIn(t, in, "ogr2ogr", "sítio.gpkg", harness.Write(t, in, "site.geojson", `{"type":"Point","coordinates":[-35.003,-25.002]}`))
	long := filepath.Join(append([]string{in}, slices.Repeat([]string{"uma pasta de nome bem comprido"}, 9)...)...)
	sample.Must(t, os.MkdirAll(filepath.Dir(long), 0o700))
	sample.Must(t, os.Symlink(in, long))
	for way, folder := range map[string]string{
		"drive": windowsPath(in), "slashes": "z:" + in, "capitals": strings.ToUpper(`..\` + filepath.Base(in)),
		"server": share(t, in), "long": windowsPath(long), "verbatim": `\\?\` + windowsPath(in),
	} {
		t.Run(way, func(t *testing.T) {
			onWindows(t, in, "coverage", "--radius", "0.1", "--sites", folder+`\sítio.gpkg`, "--dem", folder+`\chão.zip`,
				"-o", folder+`\`+way+".gpkg", "-o", folder+`\`+way+".tif")
			toolIn(t, in, "ogrinfo", way+".gpkg", "site")
			toolIn(t, in, "gdalinfo", "-checksum", way+".tif")
		})
	}
}
