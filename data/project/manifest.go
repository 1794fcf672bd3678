// Package project reads and writes .alcance files. One is a GeoPackage: a table for each layer, a gridded coverage for
// the DEM, and a table named alcance with the format's version and a manifest that says what the others are.
package project

import (
	"github.com/paulmach/orb"

	"alcance/data/dem"
	"alcance/data/gdal"
	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/text"
)

// Extension ends the name of a project.
const Extension = ".alcance"

// formatVersion rises when a file can no longer be read whole by the code that reads the version before.
const formatVersion = 1

// The keys of the rows of the manifest's table.
const (
	versionKey  = "format_version"
	manifestKey = "manifest"
	originKey   = "origin"
)

const (
	manifestTable = "alcance"
	demTable      = "elevation"
	// demNoData stands for a missing height, since a GeoPackage's coverage cannot declare NaN.
	demNoData = -32768
)

// Contents is all that a project holds.
type Contents struct {
	Inputs []Input
	DEM    *dem.Raster
	// Planner is the one in use, and Settings holds each planner's settings by name.
	Planner  string
	Settings map[string]map[string]string
	Plans    []*report.Report
	// Current is the plan on show, or -1.
	Current int
	// Origin is set only in a copy kept for recovery.
	Origin Origin
}

// An Origin is the project file that unsaved work belongs to, as it was when last read or written.
type Origin struct {
	Path   string          `json:"path"`
	Digest safefile.Digest `json:"digest"`
}

// An Input is a layer with its part in the project.
type Input struct {
	*vector.Layer `json:"-"`
	Role          string         `json:"role"`
	Hidden        bool           `json:"hidden"`
	Warnings      []text.Message `json:"warnings"`
	Tally         source.Tally   `json:"tally"`
}

type manifest struct {
	Inputs   []storedInput                `json:"inputs"`
	DEM      *storedDEM                   `json:"dem"`
	Planner  string                       `json:"planner"`
	Settings map[string]map[string]string `json:"settings"`
	Plans    []storedPlan                 `json:"plans"`
	Current  int                          `json:"current"`
	// origin has a row of its own, so that it can be read without the rest.
	origin Origin
}

type storedInput struct {
	Input
	Features storedLayer `json:"features"`
}

// wholeTable is the Count of a layer that has a table to itself.
const wholeTable = -1

// A storedLayer is a table or, unless Count is wholeTable, so many of its rows from First.
type storedLayer struct {
	Table   string       `json:"table"`
	First   int          `json:"first"`
	Count   int          `json:"count"`
	Name    string       `json:"name"`
	Shape   vector.Shape `json:"shape"`
	Columns []string     `json:"columns"`
	Origin  *orb.Point   `json:"origin"`
}

// A storedPlan has the features of each of the report's layers, and then of each of its variants' layers.
type storedPlan struct {
	Report   *report.Report `json:"report"`
	Features []storedLayer  `json:"features"`
}

// A storedDEM places the coverage exactly, which the GeoPackage's own tables cannot if it is rotated.
type storedDEM struct {
	Name      string         `json:"name"`
	Cols      int            `json:"cols"`
	Rows      int            `json:"rows"`
	CRS       gdal.CRS       `json:"crs"`
	Affine    gdal.Affine    `json:"affine"`
	Wanted    [4]float64     `json:"wanted"`
	Coarsened bool           `json:"coarsened"`
	Notes     []text.Message `json:"notes,omitempty"`
	// Checksum is the CRC-32 of the heights, as little-endian float32 with demNoData for NaN.
	Checksum uint32 `json:"checksum"`
}

// layersOf returns the layers of a plan and then those of its variants.
func layersOf(plan *report.Report) []*report.Layer {
	layers := append([]*report.Layer{}, plan.Layers...)
	for _, variant := range plan.Variants {
		layers = append(layers, variant.Layers...)
	}
	return layers
}
