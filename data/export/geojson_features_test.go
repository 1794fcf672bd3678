package export

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/paulmach/orb"

	"alcance/data/report"
	"alcance/data/vector"
)

func TestFeaturesOfManyBatchesAreWrittenOnceAndInOrder(t *testing.T) {
	r, total := &report.Report{}, 0
	for _, rows := range []int{0, 5000, 0, 2048, 1} {
		l := &vector.Layer{Shape: vector.Points}
		number := l.AddColumn("n", vector.Integer)
		for row := range rows {
			l.Add(vector.Geometry{{vector.At(orb.Point{1, 2})}})
			number.Numbers[row] = float64(total + row)
		}
		r.Layers, total = append(r.Layers, &report.Layer{Layer: l}), total+rows
	}
	var written bytes.Buffer
	if err := writeGeoJSON(&written, Plan{Report: r}); err != nil {
		t.Fatal(err)
	}
	var read struct {
		Features []struct{ Properties struct{ N int } }
	}
	if err := json.Unmarshal(written.Bytes(), &read); err != nil || len(read.Features) != total {
		t.Fatalf("%d features of %d: %v", len(read.Features), total, err)
	}
	for k, f := range read.Features {
		if f.Properties.N != k {
			t.Fatalf("feature %d is number %d", k, f.Properties.N)
		}
	}
}
