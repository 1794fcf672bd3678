package scene

import (
	"cmp"
	"fmt"
	"strings"

	"alcance/app/setting"
	"alcance/data/aneel"
	"alcance/data/dem"
	"alcance/data/source"
	"alcance/text"
)

// Reading holds the settings that settle what a file leaves open.
type Reading struct {
	// KeepRows gives the layer of a table its Rows.
	KeepRows bool

	crs, origin, columns        string
	decimal, heightUnit, entity string
	swap                        source.Swap
	clutterValues               dem.ClutterValues
	layers, where               []string
}

// Fields declares the settings.
func (r *Reading) Fields() setting.Fields {
	unsaid := setting.Option{Label: text.New("As the file suggests")}
	var entities []setting.Option
	for _, e := range aneel.Entities() {
		entities = append(entities, setting.Option{Key: e.Key, Label: e.Title})
	}
	r.entity = cmp.Or(r.entity, entities[0].Key)
	return setting.Fields{
		{
			Key: "crs", Label: text.New("Coordinate system"), Blank: text.New("as the file states"),
			Picker: systems(),
			Help:   text.New("for a file that states none: a code such as EPSG:31983, or local for plane x, y in metres"),
			Value: setting.Words{To: &r.crs, Form: "CRS", Check: func(crs string) error {
				_, err := source.Options{CRS: crs}.SystemFor("")
				return err
			}},
		},
		{
			Key: "where", Label: text.New("Keep only rows where"), Blank: text.New("All rows"), Picker: setting.Filter{},
			Help: text.New("keep only these rows, such as MUN=4320909 for a town or CTMT=… for a feeder; " +
				"values of one field are alternatives"),
			Value: setting.List{To: &r.where, Form: "FIELD=VALUE", Check: setting.Parses(source.ParseCondition)},
		},
		{
			Key: "entity", Label: text.New("Of an ANEEL base, read"), Help: text.New("what to read of an ANEEL base"),
			Value: setting.Choice[string]{To: &r.entity, Options: entities},
		},
		{
			Key: "layer", Label: text.New("Layer or sheet"), Blank: text.New("As the file suggests"),
			Help:  text.New("the layer or sheet to read in a file that has several"),
			Value: setting.List{To: &r.layers, Form: "NAME"},
		},
		{
			Key: "columns", Label: text.New("Columns of position"),
			Picker: setting.Parts{
				{Label: text.New("Longitude or east"), IsName: true, Column: OfFile},
				{Label: text.New("Latitude or north"), IsName: true, Column: OfFile, Before: ","},
			},
			Help: text.New("a table's two columns of position, by name or by number, such as 2,1"),
			Value: setting.Words{To: &r.columns, Form: "EAST,NORTH", Check: func(s string) error {
				if strings.Count(s, ",") != 1 {
					return text.New("%q is not written as %s", s, "EAST,NORTH")
				}
				return nil
			}},
		},
		{
			Key: "swap", Label: text.New("Latitude and longitude swapped"),
			Help: text.New("whether a file has latitude and longitude the wrong way round, in all positions or in some"),
			Value: setting.Choice[source.Swap]{To: &r.swap, Options: []setting.Option{
				unsaid, {Key: string(source.SwapAll), Label: text.New("In all positions")},
				{Key: string(source.SwapSome), Label: text.New("In those that look it")},
				{Key: string(source.SwapNone), Label: text.New("In none")},
			}},
		},
		{
			Key: "decimal", Label: text.New("Decimal mark"), Place: setting.Advanced,
			Help: text.New("a table's decimal mark, where its numbers leave that open"),
			Value: setting.Choice[string]{To: &r.decimal, Options: []setting.Option{
				unsaid, {Key: "comma", Label: text.New("Comma")}, {Key: "point", Label: text.New("Full stop")},
			}},
		},
		{
			Key: "height-unit", Label: text.New("Unit of heights"), Place: setting.Advanced,
			Help: text.New("the unit of heights in a file that states none"),
			Value: setting.Choice[string]{To: &r.heightUnit, Options: []setting.Option{
				unsaid, {Key: "m", Label: text.New("Metres")}, {Key: "ft", Label: text.New("Feet")},
				{Key: "cm", Label: text.New("Centimetres")},
			}},
		},
		{
			Key: "clutter-values", Label: text.New("A raster of clutter holds"), Place: setting.Advanced,
			Help: text.New("what the cells of a raster of clutter hold"),
			Value: setting.Choice[dem.ClutterValues]{To: &r.clutterValues, Options: []setting.Option{
				unsaid, {Key: string(dem.ClutterHeights), Label: text.New("Heights in metres")},
				{Key: string(dem.WorldCover), Label: text.New("Classes of ESA WorldCover")},
			}},
		},
		{
			Key: "origin", Label: text.New("Origin of local metres"), Place: setting.Advanced,
			Picker: setting.Parts{
				{Label: text.New("Longitude"), Unit: "°", IsDegrees: true},
				{Label: text.New("Latitude"), Unit: "°", IsDegrees: true, Before: ","},
			},
			Help:  text.New("where x = 0, y = 0 of local metres is drawn"),
			Value: setting.Words{To: &r.origin, Form: "LON,LAT", Check: setting.Parses(setting.ParseLonLat)},
		},
	}
}

// systems offers degrees, the zones of UTM that Brazil has south of the equator, and local metres.
func systems() setting.CountOr {
	options := []setting.Option{
		{Label: text.New("As the file suggests")}, {Key: "EPSG:4326", Label: text.New("Degrees, as from a GPS")},
	}
	const firstZone, lastZone, codeOfZone0 = 18, 25, 31960
	for zone := firstZone; zone <= lastZone; zone++ {
		options = append(options, setting.Option{
			Key: fmt.Sprint("EPSG:", codeOfZone0+zone), Label: text.New("SIRGAS 2000, UTM zone %dS", zone),
		})
	}
	options = append(options, setting.Option{Key: "local", Label: text.New("Local metres")})
	return setting.CountOr{Options: options, Count: text.New("Another system"), Label: text.New("Its EPSG code"), Prefix: "EPSG:"}
}

// Options returns the settings as the readers take them.
func (r *Reading) Options() source.Options {
	origin, _ := setting.ParseLonLat(r.origin) // blank is 0, 0
	o := source.Options{
		CRS: r.crs, Origin: origin, Layers: r.layers, Swap: r.swap, Entity: r.entity, KeepRows: r.KeepRows,
		Decimal:     map[string]rune{"comma": ',', "point": '.'}[r.decimal],
		HeightUnitM: map[string]float64{"m": 1, "ft": source.FootM, "cm": 0.01}[r.heightUnit],
		Where:       source.NewFilter(setting.ParseAll(r.where, source.ParseCondition)),
	}
	if r.columns != "" {
		o.Columns = strings.Split(r.columns, ",")
	}
	return o
}
