package aneel

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"alcance/data/gdal"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/internal/await"
	"alcance/text"
)

// An Entity is a kind of thing in a base that can be planned for.
type Entity struct {
	Key   string
	Title text.Message
	// layers are its names in the different models, those with positions of their own first.
	layers []string
}

var transformerLayers = []string{"UNTRMT", "UNTRD"}

const (
	pointLayer = "PONNOT"
	polesKey   = "poles"
)

// Entities returns the entities, the usual one first.
func Entities() []Entity {
	return []Entity{
		{"low-voltage", text.New("Low-voltage meters"), []string{"UCBT", "UCBT_tab"}},
		{"medium-voltage", text.New("Medium-voltage meters"), []string{"UCMT", "UCMT_tab"}},
		{"high-voltage", text.New("High-voltage meters"), []string{"UCAT", "UCAT_tab"}},
		{"lights", text.New("Street lights"), []string{"PIP"}},
		{"transformers", text.New("Transformers"), transformerLayers},
		{polesKey, text.New("Poles"), []string{pointLayer}},
	}
}

// entityOf returns the entity with a key, or the usual one for none.
func entityOf(key string) (Entity, error) {
	var keys []string
	for _, e := range Entities() {
		if e.Key == key || key == "" {
			return e, nil
		}
		keys = append(keys, e.Key)
	}
	return Entity{}, text.New("%q is not one of %s", key, strings.Join(keys, ", "))
}

// KeptColumns returns the columns that the entities' layer has besides the id.
func KeptColumns() []string { return append(slices.Clone(keptFields), approximateColumn) }

var keptFields = []string{"MUN", "CTMT", "CONJ", "ARE_LOC"}

const approximateColumn = "approximate"

// Read returns two layers: the active entities that the options choose and accept, and the poles and towers around them.
// Errors and warnings do not name the file.
func Read(ctx context.Context, path string, options source.Options) (*vector.File, error) {
	return await.Call(ctx, func() (*vector.File, error) { return read(ctx, path, options) })
}

func read(ctx context.Context, path string, options source.Options) (*vector.File, error) {
	entity, err := entityOf(options.Entity)
	if err != nil {
		return nil, err
	}
	d, table, err := open(path, entity)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	b := base{d.Layers()}
	points, _ := b.layer(pointLayer) // open has found it
	name := strings.TrimSuffix(source.Stem(locate(path)), Extension)
	r := &reader{base: b, file: &vector.File{Format: Format}, layer: &vector.Layer{Name: name, Shape: vector.Points}}
	poles, err := r.readPoints(ctx, points)
	if err == nil {
		err = r.readEntities(ctx, table, entity, options.Where)
	}
	if err != nil {
		return nil, err
	}
	if r.layer.Len() == 0 {
		return nil, text.New("no row is left: %s", r.file.Tally.Message())
	}
	options.Swap = source.SwapNone
	for _, l := range []*vector.Layer{r.layer, poles} {
		if err := l.ToLonLat(points.CRS(), options, r.file); err != nil {
			return nil, err
		}
	}
	const polesAroundDegrees = 0.03 // about 3 km
	around, _ := vector.Bound(r.layer)
	around = around.Pad(polesAroundDegrees)
	near := poles.Where(func(row int) bool { return around.Contains(poles.Features[row][0][0].LonLat()) })
	r.file.Layers = []*vector.Layer{r.layer, near}
	return r.file, nil
}

type reader struct {
	base
	file  *vector.File
	layer *vector.Layer
	// points and transformers hold positions by id.
	points, transformers map[string]orb.Point
}

func carriesGateway(kind string) bool { return kind == "POS" || kind == "TOR" }

// poleHeightsM gives the metres for each code of the field ALT, from PRODIST Módulo 10, revision 2. Code 0 is unknown.
var poleHeightsM = []float64{
	0, 4.3, 4.5, 5, 6, 7, 7.5, 8, 8.5, 9, 10, 10.5, 11, 12, 13, 14, 15, 16, 17, 17.5, 18, 19, 20, 20.5, 21, 21.5,
	22, 23, 23.5, 24, 24.6, 25, 26, 26.6, 27, 27.6, 27.7, 28, 28.6, 28.7, 29, 29.6, 29.7, 30, 30.2, 31, 32, 33, 34,
	35, 36, 37, 38, 39, 40, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 54, 64, 66, 84,
}

// PoleHeightColumn holds a pole's height in metres.
const PoleHeightColumn = "pole_height_m"

// readPoints notes where all network points are, since meters hang on every kind, and returns the poles and towers.
func (r *reader) readPoints(ctx context.Context, points gdal.Layer) (*vector.Layer, error) {
	poles := &vector.Layer{Name: r.layer.Name + " (" + pointLayer + ")", Shape: vector.Points}
	ids, heights := poles.AddColumn("id", vector.Text), poles.AddColumn(PoleHeightColumn, vector.Real)
	r.points = map[string]orb.Point{}
	return poles, scan(ctx, points, []string{"COD_ID", "TIP_PN", "ALT"}, func(row record) error {
		at, ok := row.position()
		if !ok {
			return nil
		}
		id := row.value(0)
		r.points[id] = at
		if carriesGateway(row.value(1)) {
			k := poles.Add(vector.Geometry{{vector.At(at)}})
			code, _ := strconv.Atoi(row.value(2)) // what is not a code is unknown
			ids.Texts[k] = id
			if code > 0 && code < len(poleHeightsM) {
				heights.Numbers[k] = poleHeightsM[code]
			}
		}
		return nil
	})
}

func (r *reader) readTransformers(ctx context.Context) error {
	r.transformers = map[string]orb.Point{}
	l, ok := r.base.layer(transformerLayers...)
	if !ok {
		return nil
	}
	return scan(ctx, l, []string{"COD_ID"}, func(row record) error {
		if at, ok := row.position(); ok {
			r.transformers[row.value(0)] = at
		}
		return nil
	})
}

// The fields read of an entity, before those that are kept and those that are filtered by.
const (
	idField = iota
	pointField
	transformerField
	olderTransformerField
	firstKeptField
)

func (r *reader) readEntities(ctx context.Context, table gdal.Layer, entity Entity, where source.Filter) error {
	where = usualFilter(where, table, entity)
	if _, err := where.Bind(fieldNames(table)); err != nil {
		return err
	}
	wanted := append([]string{"COD_ID", "PN_CON", "UNI_TR_MT", "UNI_TR_D"}, keptFields...)
	for _, condition := range where {
		wanted = append(wanted, condition.Field)
	}
	accepts, _ := where.Bind(wanted) // they were just added
	if err := r.readTransformers(ctx); err != nil {
		return err
	}
	r.layer.AddColumn("id", vector.Text)
	for _, name := range keptFields {
		r.layer.AddColumn(name, vector.Text)
	}
	approximate, shared := r.layer.AddColumn(approximateColumn, vector.Boolean), map[string]string{}
	var unplaced, atTransformer source.Listing
	err := scan(ctx, table, wanted, func(row record) error {
		r.file.Tally.Read++
		if !accepts(row.value) {
			r.file.Tally.Filtered++
			return nil
		}
		place := func() text.Message { return text.New("row %d", r.file.Tally.Read) }
		at, exact, ok := r.position(row)
		if !ok {
			unplaced.Add(place)
			return nil
		}
		if r.layer.Len() == source.FeatureLimit {
			return text.New("it has more than the limit of %d points: keep fewer with --where", source.FeatureLimit)
		}
		k := r.layer.Add(vector.Geometry{{vector.At(at)}})
		r.layer.Columns[0].Texts[k] = row.value(idField)
		for i := range keptFields {
			value := row.value(firstKeptField + i)
			shared[value] = cmp.Or(shared[value], value)
			r.layer.Columns[1+i].Texts[k] = shared[value]
		}
		approximate.SetBool(k, !exact)
		if !exact {
			atTransformer.Add(place)
		}
		return nil
	})
	r.file.Tally.Unplaced = unplaced.Count
	if unplaced.Count > 0 {
		r.file.Warnings = append(r.file.Warnings,
			text.New("rows with no position, or at 0, 0, were left out: %d (%s)", unplaced.Count, unplaced.Message()))
	}
	if atTransformer.Count > 0 {
		r.file.Warnings = append(r.file.Warnings,
			text.New("rows placed at their transformer, which is often 80 m off, and marked approximate: %d (%s)",
				atTransformer.Count, atTransformer.Message()))
	}
	return err
}

// position returns a row's own position, else its network point's, else its transformer's, which is not exact.
func (r *reader) position(row record) (at orb.Point, exact, ok bool) {
	if at, ok := row.position(); ok {
		return at, true, true
	}
	named := func(id string) bool { return id != "" && id != "0" }
	if id := row.value(pointField); named(id) {
		if at, ok := r.points[id]; ok {
			return at, true, true
		}
	}
	id := cmp.Or(row.value(transformerField), row.value(olderTransformerField))
	at, ok = r.transformers[id]
	return at, false, ok && named(id)
}
