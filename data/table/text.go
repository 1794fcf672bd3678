package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"alcance/data/source"
	"alcance/data/vector"
	"alcance/text"
)

const (
	// headBytes of a file are enough to find its header.
	headBytes = 256 << 10
	// maxRowBytes ends a row that an unclosed quote has left open.
	maxRowBytes = 16 << 20
	// maxOpenQuotes limits how often the lines after such a quote are read again.
	maxOpenQuotes = 100
)

func openText(path string, options source.Options, header HeaderTest) (*Table, error) {
	file, err := openBytes(path, options)
	if err != nil {
		return nil, err
	}
	t, err := parseText(file, header)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	t.rows.(*textRows).Closer = file
	return t, nil
}

func openBytes(path string, options source.Options) (io.ReadCloser, error) {
	if source.Ext(path) != ".zip" {
		return os.Open(path)
	}
	names := tablesIn(path)
	k := text.FindFolded(names, options.Layers...)
	if k < 0 && len(names) != 1 {
		return nil, vector.SeveralLayers(names)
	}
	return source.OpenEntry(path, names[max(k, 0)])
}

// parseText finds the separator under which the start of a file has a header, and reads on from there.
func parseText(file io.Reader, header HeaderTest) (*Table, error) {
	decoded := bufio.NewReaderSize(decode(file), headBytes)
	head, _ := decoded.Peek(headBytes) // a shorter file is all there is, and other errors come again
	var likeliest []string
	for _, delimiter := range []rune{';', '\t', ',', '|', ' '} {
		trial := &Table{rows: newTextRows(bytes.NewReader(head), delimiter)}
		widest, found := trial.findHeader(header)
		if found {
			t := &Table{Format: "CSV", rows: newTextRows(decoded, delimiter), delimiter: delimiter}
			t.findHeader(header)
			return t, nil
		}
		if len(widest) > len(likeliest) && delimiter != ' ' {
			likeliest = widest
		}
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, text.New("it is not text: if it is a spreadsheet, give it the ending .xlsx or save it as CSV")
	}
	return nil, header.Missing(quote(likeliest))
}

// decode turns UTF-16, marked or not, into UTF-8, drops a byte-order mark, and ends lines with a line feed.
func decode(file io.Reader) io.Reader {
	r := bufio.NewReader(file)
	head, _ := r.Peek(4) // a shorter file has no mark
	var fallback transform.Transformer = transform.Nop
	switch {
	case len(head) < 4:
	case head[1] == 0 && head[3] == 0:
		fallback = utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM).NewDecoder()
	case head[0] == 0 && head[2] == 0:
		fallback = utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM).NewDecoder()
	}
	return &lineEnds{Reader: transform.NewReader(r, utf16.BOMOverride(fallback))}
}

// lineEnds turns a carriage return, alone or before a line feed, into one line feed.
type lineEnds struct {
	io.Reader
	afterReturn bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	n, err := l.Reader.Read(p)
	if !l.afterReturn && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := 0
	for _, b := range p[:n] {
		skip := b == '\n' && l.afterReturn
		l.afterReturn = b == '\r'
		if l.afterReturn {
			b = '\n'
		}
		if !skip {
			p[kept] = b
			kept++
		}
	}
	return kept, err
}

type textRows struct {
	io.Closer
	budget  *io.LimitedReader
	records *csv.Reader
	// ahead is what records has read and not yet returned.
	ahead *bytes.Buffer
	rest  io.Reader
	// line is the last row's, and skipped how many lines come before those of records.
	line, skipped int
	openQuotes    int
}

func newTextRows(r io.Reader, delimiter rune) *textRows {
	t := &textRows{}
	t.start(r, delimiter)
	return t
}

func (t *textRows) start(r io.Reader, delimiter rune) {
	t.rest, t.ahead = r, &bytes.Buffer{}
	t.budget = &io.LimitedReader{R: io.TeeReader(r, t.ahead)}
	t.records = csv.NewReader(t.budget)
	t.records.Comma, t.records.FieldsPerRecord = delimiter, -1
	t.records.LazyQuotes, t.records.TrimLeadingSpace = true, delimiter != '\t'
}

// skipOpenQuote gives up the line on which a quote is not closed, and goes back to the line after it.
func (t *textRows) skipOpenQuote() (Row, error) {
	fault := text.New("line %d has no end: look for a quote that is not closed", t.line)
	_, after, found := bytes.Cut(bytes.TrimLeft(t.ahead.Bytes(), "\n"), []byte("\n"))
	t.openQuotes++
	if !found || t.openQuotes > maxOpenQuotes {
		return Row{}, fault
	}
	t.skipped = t.line
	t.start(io.MultiReader(bytes.NewReader(after), t.rest), t.records.Comma)
	return Row{Line: t.line}, garbledLine{fault}
}

// swallowsRows reports whether a cell holds whole rows. A note may hold a line break, but seldom separators after it.
func (t *textRows) swallowsRows(cell string) bool {
	_, rest, broken := strings.Cut(cell, "\n")
	return broken && strings.Count(rest, string(t.records.Comma)) >= 2 && t.records.Comma != ' '
}

func (t *textRows) next() (Row, error) {
	t.budget.N = maxRowBytes
	start := t.records.InputOffset()
	cells, err := t.records.Read()
	if errors.Is(err, io.EOF) {
		return Row{}, err
	} else if err != nil {
		return Row{}, text.New("it is damaged after line %d: %s", t.line, err)
	}
	t.line, _ = t.records.FieldPos(0)
	t.line += t.skipped
	if t.budget.N == 0 || slices.ContainsFunc(cells, t.swallowsRows) {
		return t.skipOpenQuote()
	}
	t.ahead.Next(int(t.records.InputOffset() - start))
	for i, cell := range cells {
		if strings.IndexByte(cell, 0) >= 0 { // as a logger leaves when its power fails
			cell = strings.ReplaceAll(strings.Trim(cell, "\x00"), "\x00", "\uFFFD")
		}
		if !utf8.ValidString(cell) { // the one other encoding that spreadsheets in these languages write
			cell, _ = charmap.Windows1252.NewDecoder().String(cell)
		}
		cells[i] = trim(cell)
	}
	return Row{t.line, cells}, nil
}

// trim takes off spaces, invisible marks, the ="..." that spreadsheets put around text that looks like a number, and
// the apostrophe that keeps them from running text as a formula.
func trim(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\x1A'
	})
	if inner, found := strings.CutPrefix(cell, `="`); found {
		return strings.TrimSuffix(inner, `"`)
	}
	if strings.HasPrefix(cell, "'") && strings.IndexAny(strings.TrimLeft(cell, "' "), "=+-@") == 0 {
		return cell[1:]
	}
	return cell
}
