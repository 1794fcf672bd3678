package text

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Fold reduces a name to its letters and digits, in lower case and without accents, so that names typed in different
// ways compare equal.
func Fold(name string) string {
	folded := make([]byte, 0, 64)
	for i := range len(name) {
		switch b := name[i]; {
		case b >= utf8.RuneSelf:
			return foldUnicode(name)
		case b >= 'A' && b <= 'Z':
			folded = append(folded, b-'A'+'a')
		case b >= 'a' && b <= 'z', b >= '0' && b <= '9':
			folded = append(folded, b)
		}
	}
	if string(folded) == name {
		return name
	}
	return string(folded)
}

// foldUnicode is Fold for any text, and several times as slow.
func foldUnicode(name string) string {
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
		folded := Fold(want)
		if k := slices.IndexFunc(names, func(name string) bool { return Fold(name) == folded }); k >= 0 {
			return k
		}
	}
	return -1
}
