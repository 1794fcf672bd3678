// Package ident matches the ids that different files give to one thing.
package ident

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Fold returns what is the same in all ways of saving an id: in either case, with an accent as part of its letter or
// after it, and with plain or non-breaking spaces.
func Fold(id string) string { return strings.ToLower(strings.TrimSpace(norm.NFKC.String(id))) }
