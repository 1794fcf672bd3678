package gdal

/*
#include <gdal.h>
#include <ogr_api.h>
*/
import "C"

import (
	"slices"
	"unsafe"

	"github.com/paulmach/orb"
)

// FieldType is the kind of value that a field holds.
type FieldType int

// The kinds of field. Dates and lists are read as Text.
const (
	Text FieldType = iota
	Real
	Integer
	Boolean
	Binary
)

// A Field is a column of a layer.
type Field struct {
	Name string
	Type FieldType
}

// A Layer is a table of features. It lives as long as its Dataset.
type Layer struct{ h C.OGRLayerH }

// Layers returns the file's layers.
func (d *Dataset) Layers() []Layer {
	layers := make([]Layer, 0, int(C.GDALDatasetGetLayerCount(d.h)))
	for i := range cap(layers) {
		if h := C.GDALDatasetGetLayer(d.h, C.int(i)); h != nil {
			layers = append(layers, Layer{h})
		}
	}
	return layers
}

// Name returns the layer's name.
func (l Layer) Name() string { return C.GoString(C.OGR_L_GetName(l.h)) }

// CRS returns the layer's coordinate system.
func (l Layer) CRS() CRS { return crsOf(C.OGR_L_GetSpatialRef(l.h)) }

// HasGeometry reports whether the layer's features can have a geometry.
func (l Layer) HasGeometry() bool { return C.OGR_L_GetGeomType(l.h) != C.wkbNone }

// Fields returns the layer's columns.
func (l Layer) Fields() []Field {
	definition := C.OGR_L_GetLayerDefn(l.h)
	fields := make([]Field, int(C.OGR_FD_GetFieldCount(definition)))
	for i := range fields {
		h := C.OGR_FD_GetFieldDefn(definition, C.int(i))
		fields[i].Name = C.GoString(C.OGR_Fld_GetNameRef(h))
		switch kind := C.OGR_Fld_GetType(h); {
		case C.OGR_Fld_GetSubType(h) == C.OFSTBoolean && kind == C.OFTInteger:
			fields[i].Type = Boolean
		case kind == C.OFTInteger || kind == C.OFTInteger64:
			fields[i].Type = Integer
		case kind == C.OFTReal:
			fields[i].Type = Real
		case kind == C.OFTBinary:
			fields[i].Type = Binary
		}
	}
	return fields
}

// ReadOnly tells the driver not to decode any field but the named ones.
func (l Layer) ReadOnly(names []string) {
	var others []string
	for _, field := range l.Fields() {
		if !slices.Contains(names, field.Name) {
			others = append(others, field.Name)
		}
	}
	var args cStrings
	defer args.free()
	C.OGR_L_SetIgnoredFields(l.h, args.list(others))
}

// Each visits the features in order until visit returns an error. A Feature lives only for its visit.
func (l Layer) Each(visit func(Feature) error) error {
	var visitErr error
	err := call(func() bool {
		C.OGR_L_ResetReading(l.h)
		for visitErr == nil {
			h := C.OGR_L_GetNextFeature(l.h)
			if h == nil || !clean() {
				C.OGR_F_Destroy(h)
				return clean()
			}
			visitErr = visit(Feature{h})
			C.OGR_F_Destroy(h)
		}
		return true
	})
	if visitErr != nil {
		return visitErr
	}
	return err
}

// A Feature is a row of a layer. Its fields go by their place in Layer.Fields.
type Feature struct{ h C.OGRFeatureH }

// IsNull reports whether a field has no value.
func (f Feature) IsNull(field int) bool { return C.OGR_F_IsFieldSetAndNotNull(f.h, C.int(field)) == 0 }

// Text returns a field as text.
func (f Feature) Text(field int) string {
	return C.GoString(C.OGR_F_GetFieldAsString(f.h, C.int(field)))
}

// Number returns a numeric field.
func (f Feature) Number(field int) float64 {
	return float64(C.OGR_F_GetFieldAsDouble(f.h, C.int(field)))
}

// Bytes returns a binary field.
func (f Feature) Bytes(field int) []byte {
	var size C.int
	data := C.OGR_F_GetFieldAsBinary(f.h, C.int(field), &size)
	return C.GoBytes(unsafe.Pointer(data), size)
}

// WKB returns the geometry as ISO well-known binary, with curves made into lines, or nil if there is none.
func (f Feature) WKB() []byte {
	h := C.OGR_F_GetGeometryRef(f.h)
	if h == nil || C.OGR_G_IsEmpty(h) != 0 {
		return nil
	}
	if C.OGR_G_HasCurveGeometry(h, 0) != 0 {
		h = C.OGR_G_GetLinearGeometry(h, 0, nil)
		defer C.OGR_G_DestroyGeometry(h)
	}
	wkb := make([]byte, int(C.OGR_G_WkbSize(h)))
	C.OGR_G_ExportToIsoWkb(h, C.wkbNDR, (*C.uchar)(&wkb[0]))
	return wkb
}

// Point returns the position of a feature that is a point.
func (f Feature) Point() (orb.Point, bool) {
	h := C.OGR_F_GetGeometryRef(f.h)
	if h == nil || C.OGR_GT_Flatten(C.OGR_G_GetGeometryType(h)) != C.wkbPoint || C.OGR_G_IsEmpty(h) != 0 {
		return orb.Point{}, false
	}
	return orb.Point{float64(C.OGR_G_GetX(h, 0)), float64(C.OGR_G_GetY(h, 0))}, true
}
