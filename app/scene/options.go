package scene

import (
	"alcance/app/setting"
	"alcance/data/source"
	"alcance/text"
)

// Reading holds the settings that settle what a file leaves open.
type Reading struct {
	crs, origin string
	layers      []string
}

// Fields declares the settings.
func (r *Reading) Fields() setting.Fields {
	return setting.Fields{
		{
			Key: "crs", Label: text.New("Coordinate system"), Blank: text.New("as the file states"),
			Help: text.New("for a file that states none: a code such as EPSG:31983, or local for plane x, y in metres"),
			Value: setting.Words{To: &r.crs, Form: "CRS", Check: func(crs string) error {
				_, err := source.Options{CRS: crs}.SystemFor("")
				return err
			}},
		},
		{
			Key: "origin", Label: text.New("Origin of local metres"), Place: setting.Advanced, Blank: text.New("0,0"),
			Help:  text.New("where x = 0, y = 0 of local metres is drawn"),
			Value: setting.Words{To: &r.origin, Form: "LON,LAT", Check: setting.Parses(setting.ParseLonLat)},
		},
		{
			Key: "layer", Label: text.New("Layer or sheet"), Help: text.New("the layer or sheet to read in a file that has several"),
			Value: setting.List{To: &r.layers, Form: "NAME"},
		},
	}
}

// Options returns the settings as the readers take them.
func (r *Reading) Options() source.Options {
	origin, _ := setting.ParseLonLat(r.origin) // blank is 0, 0
	return source.Options{CRS: r.crs, Origin: origin, Layers: r.layers}
}
