package export

import (
	"bytes"
	"io"

	"alcance/data/report"
	"alcance/internal/guard"
)

// A featureWriter writes the GeoJSON features of one layer. What is the same in many is spelled out once.
type featureWriter struct {
	*report.Layer
	opening []byte
	keys    [][]byte // of the columns
	// classes holds each row's class, and styles each class's properties, if the layer has a theme.
	classes []uint8
	styles  [][]byte
}

func newFeatureWriter(l *report.Layer) *featureWriter {
	f := &featureWriter{Layer: l, opening: []byte(`{"type":"Feature","properties":{`)}
	for _, c := range l.Columns {
		f.keys = append(f.keys, append(appendString(nil, c.Name), ':'))
	}
	if l.Themes != nil {
		f.opening = append(appendString(append(f.opening, `"kind":`...), l.Name), ',')
		f.classes = l.Themes[0].Classify(l.Layer)
		for _, class := range l.Themes[0].Classes {
			f.styles = append(f.styles, appendStyle(nil, l.Shape, class))
		}
	}
	return f
}

// write writes the features, the first after separator. It spells out each batch while the one before is written.
func (f *featureWriter) write(w io.Writer, separator string) error {
	const batchRows = 2048
	var ready, next []byte
	for from := 0; from < f.Len(); from += batchRows {
		var spelling guard.Group
		spelling.Go(func() {
			for row := from; row < min(from+batchRows, f.Len()); row++ {
				next, separator = f.appendFeature(append(next, separator...), row), ",\n"
			}
		})
		_, err := w.Write(ready)
		spelling.Wait()
		if err != nil {
			return err
		}
		ready, next = next, ready[:0]
	}
	_, err := w.Write(ready)
	return err
}

func (f *featureWriter) appendFeature(b []byte, row int) []byte {
	b = append(b, f.opening...)
	for k, c := range f.Columns {
		b = append(appendValue(append(b, f.keys[k]...), c, row), ',')
	}
	b = bytes.TrimSuffix(b, []byte(","))
	if f.classes != nil {
		b = append(b, f.styles[f.classes[row]]...)
	}
	if !isPlaced(f.Layer.Layer, row) {
		return append(b, `},"geometry":null}`...)
	}
	return append(appendGeometry(append(b, `},"geometry":`...), f.Shape, f.Features[row]), '}')
}
