package text

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Sentence makes a sentence of an error or a warning, leaving alone a file's name at its start.
func Sentence(words string) string {
	first, _, _ := strings.Cut(words, " ")
	if r, size := utf8.DecodeRuneInString(words); size > 0 && !strings.ContainsAny(first, ":./\\") {
		words = string(unicode.ToUpper(r)) + words[size:]
	}
	if !strings.HasSuffix(words, ".") && !strings.HasSuffix(words, "?") {
		words += "."
	}
	return words
}
