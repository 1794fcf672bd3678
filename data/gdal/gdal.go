// Package gdal binds the few calls of the GDAL library that Alcance uses. It is the only package with cgo for data.
// It registers only the drivers that Alcance needs, and GDAL's own access to the network is turned off.
package gdal

/*
#cgo pkg-config: gdal
#include <stdlib.h>
#include <cpl_conv.h>
#include <cpl_http.h>
#include <gdal.h>
#include <ogr_srs_api.h>

static CPLHTTPResult *refuse(const char *url, CSLConstList options, GDALProgressFunc progress, void *progressData,
		CPLHTTPFetchWriteFunc write, void *writeData, void *userData) {
	CPLHTTPResult *result = CPLCalloc(1, sizeof(CPLHTTPResult));
	result->nStatus = 1;
	result->pszErrBuf = CPLStrdup("the file refers to the network, which is not allowed");
	return result;
}

static void confine(void) {
	CPLSetErrorHandler(CPLQuietErrorHandler);
	CPLHTTPSetFetchCallback(refuse, NULL);
	OSRSetPROJEnableNetwork(0);
}
*/
import "C"

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// The drivers in use, by GDAL's short names.
var (
	vectorDrivers = []string{"GPX", "LIBKML", "KML", "GeoJSON", "ESRI Shapefile", "GPKG", "OpenFileGDB"}
	otherDrivers  = []string{"SQLite", "MEM", "Memory"} // for MBTiles, and used by those above
)

var setUp = sync.OnceFunc(func() {
	useOwnData()
	C.confine()
	for key, value := range map[string]string{
		"GDAL_DRIVER_PATH":                 "disable",
		"GDAL_FILENAME_IS_UTF8":            "YES",
		"CPL_ZIP_ENCODING":                 "CP850",
		"CPL_VSIL_CURL_ALLOWED_FILENAME":   "none",
		"CPL_VSIL_CURL_ALLOWED_EXTENSIONS": ".none",
		"GDAL_CACHEMAX":                    "64",
		"GPX_ELE_AS_25D":                   "YES",
		"OGR_GEOJSON_MAX_OBJ_SIZE":         "1000",
		"OGR_SQLITE_STATIC_VIRTUAL_OGR":    "NO",
		"OGR_SQLITE_JOURNAL":               "MEMORY",
		"OGR_SQLITE_SYNCHRONOUS":           "OFF", // a file is flushed once, before it gets its name
		"LIBKML_READ_GROUND_OVERLAY":       "NO",
		"LIBKML_EXTERNAL_STYLE":            "NO",
	} {
		var args cStrings
		C.CPLSetConfigOption(args.add(key), args.add(value))
		args.free()
	}
	C.GDALAllRegister()
	for i := C.GDALGetDriverCount() - 1; i >= 0; i-- {
		driver := C.GDALGetDriver(i)
		if !slices.Contains(slices.Concat(vectorDrivers, rasterDrivers, otherDrivers),
			C.GoString(C.GDALGetDriverShortName(driver))) {
			C.GDALDeregisterDriver(driver)
		}
	}
})

// useOwnData points PROJ and GDAL at the data beside the program, where it comes with its own, as on Windows. That
// overrides PROJ_LIB, PROJ_DATA and GDAL_DATA, which another GIS may have set for its own versions.
func useOwnData() {
	self, err := os.Executable()
	if err != nil {
		return
	}
	share := filepath.Join(filepath.Dir(self), "share")
	if _, err := os.Stat(filepath.Join(share, "proj", "proj.db")); err != nil {
		return
	}
	var args cStrings
	defer args.free()
	C.OSRSetPROJSearchPaths(args.list([]string{filepath.Join(share, "proj")}))
	C.CPLSetConfigOption(args.add("GDAL_DATA"), args.add(filepath.Join(share, "gdal")))
}

// call runs f, and returns GDAL's last complaint if f reports failure. GDAL keeps that for each thread.
func call(f func() bool) error {
	setUp()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	C.CPLErrorReset()
	if f() {
		return nil
	}
	if message := strings.TrimSpace(C.GoString(C.CPLGetLastErrorMsg())); message != "" {
		return errors.New(message)
	}
	return errors.New("GDAL gave no reason")
}

// clean reports, inside call, whether nothing has failed.
func clean() bool { return C.CPLGetLastErrorType() < C.CE_Failure }

// cStrings owns C memory for the length of a call.
type cStrings []unsafe.Pointer

func (s *cStrings) add(value string) *C.char {
	p := C.CString(value)
	*s = append(*s, unsafe.Pointer(p))
	return p
}

// list returns values as an array that ends in NULL.
func (s *cStrings) list(values []string) **C.char {
	array := (**C.char)(C.calloc(C.size_t(len(values)+1), C.size_t(unsafe.Sizeof(uintptr(0)))))
	*s = append(*s, unsafe.Pointer(array))
	for i, value := range values {
		unsafe.Slice(array, len(values))[i] = s.add(value)
	}
	return array
}

func (s *cStrings) free() {
	for _, p := range *s {
		C.free(p)
	}
}

// A Dataset is an open file. It must be closed, and used by one goroutine at a time.
type Dataset struct{ h C.GDALDatasetH }

// OpenVector opens a file of features to read.
func OpenVector(path string) (*Dataset, error) { return open(path, C.GDAL_OF_VECTOR, vectorDrivers) }

func open(path string, kind C.uint, drivers []string) (*Dataset, error) {
	var args cStrings
	defer args.free()
	d := &Dataset{}
	err := call(func() bool {
		d.h = C.GDALOpenEx(args.add(path), kind|C.GDAL_OF_VERBOSE_ERROR, args.list(drivers), nil, nil)
		return d.h != nil
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

func create(driver, path string, cols, rows, bands int, options ...string) (*Dataset, error) {
	var args cStrings
	defer args.free()
	d := &Dataset{}
	cellType := C.GDALDataType(C.GDT_Unknown)
	if bands > 0 {
		cellType = C.GDT_Float32
	}
	err := call(func() bool {
		if h := C.GDALGetDriverByName(args.add(driver)); h != nil {
			d.h = C.GDALCreate(h, args.add(path), C.int(cols), C.int(rows), C.int(bands), cellType, args.list(options))
		}
		return d.h != nil
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// Driver returns the short name of the file's format.
func (d *Dataset) Driver() string {
	return C.GoString(C.GDALGetDriverShortName(C.GDALGetDatasetDriver(d.h)))
}

// Close releases the file, and reports whether what was written to it arrived. Closing twice does nothing.
func (d *Dataset) Close() error {
	return call(func() bool {
		if d.h != nil {
			C.GDALClose(d.h)
			d.h = nil
		}
		return clean()
	})
}
