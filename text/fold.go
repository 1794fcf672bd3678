package text

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Fold reduces a name to its letters and digits, in lower case and without accents, so that names typed in different
// ways compare equal.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if (unicode.IsLetter(r) || unicode.IsDigit(r)) && r != 'º' {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(name))
}

// FindFolded returns the place in names of the first of wanted that is there, or -1.
func FindFolded(names []string, wanted ...string) int {
	for _, want := range wanted {
		if k := slices.IndexFunc(names, func(name string) bool { return Fold(name) == Fold(want) }); k >= 0 {
			return k
		}
	}
	return -1
}
