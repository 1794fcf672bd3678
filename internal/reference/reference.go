// Package reference finds the reference data for tests and benchmarks. That is real data under other people's licences,
// so it is kept outside the project: in the folder that ALCANCE_DATA names, or in ../shared/data beside the checkout.
package reference

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// Root returns the top folder of the checkout.
func Root() string { return root }

// root is found before any test changes folder, since under Wine the path that was compiled in has no drive.
var root = func() string {
	_, self, _, _ := runtime.Caller(0)
	absolute, err := filepath.Abs(filepath.Join(filepath.Dir(self), "..", ".."))
	if err != nil {
		panic(err)
	}
	return absolute
}()

// Path returns the first reference file that matches a pattern, or skips the test if there is none.
func Path(tb testing.TB, pattern string) string {
	tb.Helper()
	folder := os.Getenv("ALCANCE_DATA")
	if folder == "" {
		folder = filepath.Join(Root(), "..", "shared", "data")
	}
	matches, _ := filepath.Glob(filepath.Join(folder, filepath.FromSlash(pattern)))
	if len(matches) == 0 {
		tb.Skipf("the reference file %s is not in %s", pattern, folder)
	}
	return matches[0]
}

// A Row is a line of a reference table, by column.
type Row map[string]string

// Number returns a cell as a number, or NaN.
func (r Row) Number(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// Rows reads a reference table, or skips the test if it is absent.
func Rows(tb testing.TB, pattern string) []Row {
	tb.Helper()
	data, err := os.ReadFile(Path(tb, pattern))
	if err != nil {
		tb.Fatal(err)
	}
	records, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(records) < 2 {
		tb.Fatal(pattern, "has no rows", err)
	}
	rows := make([]Row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = Row{}
		for k, name := range records[0] {
			rows[i][name] = record[k]
		}
	}
	return rows
}
