// Package reference finds the reference data for tests and benchmarks. That is real data under other people's licences,
// so it is kept outside the project: in the folder that ALCANCE_DATA names, or in ../shared/data beside the checkout.
package reference

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Root returns the top folder of the checkout.
func Root() string {
	_, self, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(self), "..", "..")
}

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
