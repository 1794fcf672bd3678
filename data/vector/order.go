package vector

import (
	"cmp"
	"slices"
	"strings"
)

// Order returns the rows from 0 to count-1 sorted by the column, with those that have no value last. Texts are compared
// as people do, so that T2 comes before T10. A nil column leaves the rows in order.
func (c *Column) Order(count int, falling bool) []int {
	rows := make([]int, count)
	for row := range rows {
		rows[row] = row
	}
	if c == nil {
		return rows
	}
	sign := map[bool]int{false: 1, true: -1}[falling]
	slices.SortFunc(rows, func(a, b int) int {
		switch nullA, nullB := c.IsNull(a), c.IsNull(b); {
		case nullA && nullB:
			return a - b
		case nullA:
			return 1
		case nullB:
			return -1
		case c.Type == Text:
			return cmp.Or(sign*compareTexts(c.Texts[a], c.Texts[b]), a-b)
		}
		return cmp.Or(sign*cmp.Compare(c.Numbers[a], c.Numbers[b]), a-b)
	})
	return rows
}

func compareTexts(a, b string) int {
	const digits = "0123456789"
	stemA, stemB := strings.TrimRight(a, digits), strings.TrimRight(b, digits)
	return cmp.Or(strings.Compare(strings.ToLower(stemA), strings.ToLower(stemB)), len(a)-len(b), strings.Compare(a, b))
}
