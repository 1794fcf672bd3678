package uplinks

import (
	"context"
	"regexp"
	"slices"

	"alcance/data/source"
	"alcance/data/table"
	"alcance/text"
)

// readTable reads a range test, or a table of uplinks. It returns nil for any other table.
func readTable(ctx context.Context, path string, options source.Options) (*log, error) {
	t, err := table.OpenContext(ctx, path, options, table.HeaderTest{
		Is:      func(cells []string) bool { return isRangeTest(cells) || isUplinks(cells) },
		Missing: func(string) error { return text.New("no row can be used") },
	})
	if err != nil {
		return nil, ctx.Err() // the reader of tables says what else is wrong
	}
	defer t.Close()
	if isRangeTest(t.Header) {
		return readRangeTest(ctx, t)
	}
	s, keys := &server{log: log{format: t.Format}}, make([]string, len(t.Header))
	for k, name := range t.Header {
		keys[k] = text.Fold(name)
	}
	err = s.eachRow(ctx, t, func(row table.Row) {
		f := newFlattener(ctx, nil)
		for k, key := range keys {
			if !table.IsBlank(row.Cells[k]) {
				f.text(key, row.Cells[k], 0)
			}
		}
		s.add(f.record, row.Line)
	})
	if err != nil {
		return nil, err
	}
	return s.finish()
}

// receptionsColumn matches a column that holds a list of receptions as JSON, or the RSSI of one in a list.
var receptionsColumn = regexp.MustCompile(`(?:rxmetadata|rxinfo)(?:\d+(?:channel)?rssi)?$`)

// isUplinks reports whether a header is that of a server's messages. One with a row for each reception and plain columns
// of position is a table like any other.
func isUplinks(header []string) bool {
	plain := table.Find(header, "latitude", "lat") >= 0
	return len(header) > 2 && slices.ContainsFunc(header, func(name string) bool {
		return receptionsColumn.MatchString(text.Fold(name)) || !plain && field{key: text.Fold(name)}.isSignal()
	})
}
