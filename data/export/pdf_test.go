package export

import (
	"fmt"
	"image"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"alcance/data/paint"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/geo"
	"alcance/internal/sample"
	"alcance/text"
)

// eastboundPlan has a trail that runs due east, and a chain of totems 120 m apart along it, by turns 25 m to its north
// and south. Each link is thus 130 m long.
func eastboundPlan(count int) Plan {
	frame := geo.NewFrame(orb.Point{-45, -22})
	at := func(x, y float64) vector.Position { return vector.At(frame.ToLonLat(orb.Point{x, y})) }
	totems, links := &vector.Layer{Name: "totem", Shape: vector.Points}, &vector.Layer{Name: "link", Shape: vector.Lines}
	id, parent := totems.AddColumn("id", vector.Text), totems.AddColumn("parent", vector.Text)
	km, offset := totems.AddColumn("trail_km", vector.Real), totems.AddColumn("offset_m", vector.Real)
	from, to := links.AddColumn("from", vector.Text), links.AddColumn("to", vector.Text)
	rank, spare := links.AddColumn("weakness_rank", vector.Integer), links.AddColumn("worst_spare_m", vector.Real)
	for i := range count {
		totems.Add(vector.Geometry{{at(120*float64(i), 25-50*float64(i%2))}})
		id.Texts[i], km.Numbers[i], offset.Numbers[i] = fmt.Sprint("T", i+1), 0.12*float64(i), 25
		if i > 0 {
			row := links.Add(vector.Geometry{{totems.Features[i][0][0], totems.Features[i-1][0][0]}})
			parent.Texts[i], from.Texts[row], to.Texts[row] = id.Texts[i-1], id.Texts[i], id.Texts[i-1]
			rank.Numbers[row], spare.Numbers[row] = float64(count-i), float64(count-i)+0.5
		}
	}
	p := smallPlan()
	p.Layers, p.Charts = []*report.Layer{themed(links, report.Green, ""), themed(totems, report.Blue, report.Circle)}, nil
	p.Layer("totem").Sites = true
	p.Map.Layers = []paint.Themed{{Features: totems, Theme: p.Layer("totem").Themes[0]}}
	trail := &vector.Layer{Name: "trail", Shape: vector.Lines, Features: []vector.Geometry{{{at(0, 0), at(120*float64(count), 0)}}}}
	p.Inputs = []*report.Layer{themed(trail, report.Brown, "")}
	return p
}

// pagesOf returns the text of each page, in the order in which it was written.
func pagesOf(t *testing.T, p Plan) []string {
	t.Helper()
	pages := strings.Split(sample.Tool(t, "pdftotext", "-raw", written(t, "a.pdf", p), "-"), "\f")
	for i := range pages {
		pages[i] = strings.ReplaceAll(pages[i], noBreak, " ")
	}
	return pages[:len(pages)-1]
}

func TestPDFTakesACrewToEachPost(t *testing.T) {
	t.Parallel()
	p := eastboundPlan(20)
	p.Language, p.Currency, p.MaxCost, p.Materials[0].UnitPrice = text.Portuguese, "R$", 5000, 1250.5
	pages := pagesOf(t, p)
	holds(t, pages[0], "1 gateway", "50% Served", "R$ 3.751,50, para um orçamento de R$ 5.000", "não tem preço: Mast", "No DEM.")
	holds(t, pages[1], "Mapa-índice", "Enlaces a testar", "12 de 19", "T20 2 T19", "sobra de alcance 1,5 m")
	// The bearings are those of a triangle of 50, 120 and 130 m.
	holds(t, pages[2], "Seção 1 de 2 · km 0,00 a 1,08", "T1 -21,999774 -45,000000 km 0,000 25 m à esquerda T2: 113°, 130 m",
		"km 0,120 25 m à direita → T1: 293°, 130 m T3: 067°, 130 m", "Testado")
	holds(t, pages[3], "Seção 2 de 2", "T20 -22,")
	holds(t, pages[4], "Antenna 3 R$ 1.250,50 R$ 3.751,50")
	if field := regexp.MustCompile(`[a-z]_[a-z]|--[a-z]|%!`).FindString(strings.Join(pages, "")); field != "" {
		t.Errorf("the report holds %q", field)
	}
}

func TestPDFNamesNoSideOfATrailThatHasChanged(t *testing.T) {
	t.Parallel()
	p := eastboundPlan(2)
	line := p.Inputs[0].Features[0][0]
	line[0], line[1] = line[1], line[0]
	holds(t, pagesOf(t, p)[1], "Map of the sites", "km 0.000 25 m off it")
}

func TestPDFListsEachGatewaysWeakestMeter(t *testing.T) {
	t.Parallel()
	p := smallPlan()
	p.Layer("gateway").Column("id").Texts[0] = "G1"
	p.Layer("meter").Column("margin_db").Numbers = []float64{9, 2.5}
	p.Layer("meter").AddColumn("gateway", vector.Text).Texts = []string{"G1", "G1"}
	holds(t, strings.Join(pagesOf(t, p), ""), "G1 M2 -22.010000 -45.000000 180°, 1.1 km margin 2.5 dB", "Listed: 1 of 1")
	p.Layer("meter").AddColumn("loss_db", vector.Real).Numbers = []float64{140, 120}
	holds(t, strings.Join(pagesOf(t, p), ""), "G1 007 -22.000000 -45.010000 270°, 1.0 km")
}

func TestALinkOfNoLengthIsNotOneToTest(t *testing.T) {
	t.Parallel()
	p := eastboundPlan(3)
	p.Layer("totem").Features[2] = p.Layer("totem").Features[1]
	links := newFieldwork(p).fieldLinks(p)
	same(t, len(links), "1")
	same(t, links[0].from.name, "T2")
}

func TestPDFKeepsItsFirstPageToOne(t *testing.T) {
	t.Parallel()
	p := eastboundPlan(2)
	for i := range 40 {
		p.Warnings = append(p.Warnings, text.New("doubt %d", i))
	}
	pages := pagesOf(t, p)
	holds(t, pages[0], "Doubt 0.", "The list goes on")
	holds(t, pages[1], "Map of the sites")
	same(t, strings.Count(strings.Join(pages, ""), "Doubt "), "40")
}

func TestPDFOfWhatIsBuiltAsksForMending(t *testing.T) {
	t.Parallel()
	p := eastboundPlan(2)
	p.Status, p.Saved = report.Invalid, map[string]string{"check": "true"}
	if all := strings.Join(pagesOf(t, p), ""); strings.Contains(all, "Do not build") || !strings.Contains(all, "mending") {
		t.Error(all)
	}
}

func TestPDFWarnsOfCharactersThatItsFontLacks(t *testing.T) {
	t.Parallel()
	p := eastboundPlan(2)
	var warnings []string
	p.Warn = func(m text.Message) { warnings = append(warnings, m.String()) }
	p.Name = "Sa\u0303o Жук 山😀山"
	holds(t, strings.Join(pagesOf(t, p), ""), "São Жук ???", "A question mark in a name")
	same(t, len(warnings), "1")
	holds(t, warnings[0], "question marks: 山, 😀.")
}

func TestSectionsAreFewAndHoldEverySiteOnce(t *testing.T) {
	t.Parallel()
	for count, want := range map[int]string{1: "1", 14: "1", 15: "2", 200: "15", 3000: "40"} {
		sections, _ := newFieldwork(eastboundPlan(count)).sections()
		same(t, len(sections), want)
		seen := map[string]int{}
		for _, section := range sections {
			for _, s := range section {
				seen[s.name]++
				same(t, seen[s.name], "1")
			}
		}
		same(t, len(seen), fmt.Sprint(count))
	}
}

func TestNoPageIsOverfullNearlyEmptyOrEndsInAHeading(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var part []block
		for range 1 + random.IntN(80) {
			if random.IntN(5) == 0 {
				part = append(part, block{heightMM: 11, keepWithNext: true})
			}
			part = append(part, block{heightMM: 4 + 30*random.Float64()})
		}
		pages, count := paginate(part), 0
		for _, page := range pages {
			count += len(page)
			if mm := heightOf(page...); mm > pageMM || mm < leastPageMM && len(pages) > 1 || page[len(page)-1].keepWithNext {
				t.Fatalf("a page of %.0f mm: %v", mm, page)
			}
		}
		same(t, count, fmt.Sprint(len(part)))
	}
}

// redTiles has a red tile for every place, at one zoom.
type redTiles maptile.Zoom

func (redTiles) Zooms() (least, greatest int) { return 0, 19 }

func (zoom redTiles) Cached(t maptile.Tile) *image.RGBA {
	if t.Z != maptile.Zoom(zoom) {
		return nil
	}
	return paint.Blank(16, 16, report.Colour(0xFF0000).Opaque())
}

func TestABaseMapIsDrawnAndCreditedOnlyWhereItIsSharp(t *testing.T) {
	t.Parallel()
	for zoom, want := range map[redTiles]string{19: "true", 17: "true", 12: "false"} {
		p := eastboundPlan(2)
		p.Map.Tiles, p.BaseMapCredit = zoom, "© The tilers"
		same(t, strings.Contains(pagesOf(t, p)[0], "© The tilers"), want)
		same(t, p.picture(1600, 1200).RGBAAt(800, 100) == report.Colour(0xFF0000).Opaque(), want)
	}
}

func TestSectionNumbersStepAsideForEachOther(t *testing.T) {
	t.Parallel()
	same(t, clearOf(nil, orb.Point{1, 1}, 5), "[1 1]")
	same(t, clearOf([]orb.Point{{0, 0}, {0, -5}}, orb.Point{1, 0}, 5), "[1 5]")
}
