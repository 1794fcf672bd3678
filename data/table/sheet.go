package table

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/xuri/excelize/v2"

	"alcance/data/source"
	"alcance/data/vector"
	"alcance/internal/await"
	"alcance/text"
)

// maxWorkbookBytes limits what a workbook unpacks to.
const maxWorkbookBytes = 1 << 30

// openSheet opens the one sheet of a workbook that has the header, or the one that the options choose.
func openSheet(ctx context.Context, path string, options source.Options, header HeaderTest) (*Table, error) {
	if _, err := source.Entries(path, maxWorkbookBytes); err != nil {
		return nil, err
	}
	// excelize unpacks a workbook whole, and cannot be interrupted in that. With a folder of their own, its temporary
	// files can be removed even so.
	scratch, _ := os.MkdirTemp("", "alcance-") // a small workbook needs none
	t, err := await.Call(ctx, func() (*Table, error) { return findSheet(path, scratch, options, header) })
	if err != nil {
		_ = os.RemoveAll(scratch) // the first error says more
	}
	return t, err
}

func findSheet(path, scratch string, options source.Options, header HeaderTest) (*Table, error) {
	book, err := excelize.OpenFile(path, excelize.Options{RawCellValue: true, TmpDir: scratch})
	if err != nil {
		return nil, text.New("it cannot be read as an XLSX workbook: %s", err)
	}
	names := book.GetSheetList()
	if k := text.FindFolded(names, options.Layers...); k >= 0 {
		names = names[k : k+1]
	}
	var tables []*Table
	var fitting, likeliest []string
	for _, name := range names {
		iterator, err := book.Rows(name)
		if err != nil { // a sheet that is a chart
			continue
		}
		defer func() {
			if len(fitting) != 1 || fitting[0] != name {
				_ = iterator.Close() // it was only read
			}
		}()
		t := &Table{Format: "XLSX", rows: &sheetRows{book: book, iterator: iterator, scratch: scratch}}
		if widest, found := t.findHeader(header); found {
			tables, fitting = append(tables, t), append(fitting, name)
		} else if len(widest) > len(likeliest) {
			likeliest = widest
		}
	}
	switch len(tables) {
	case 1:
		return tables[0], nil
	case 0:
		err = header.Missing(quote(likeliest))
	default:
		err = vector.SeveralLayers(fitting)
	}
	_ = book.Close() // it was only read
	return nil, err
}

type sheetRows struct {
	book     *excelize.File
	iterator *excelize.Rows
	scratch  string // the folder of the book's temporary files
	line     int
}

func (s *sheetRows) next() (Row, error) {
	if !s.iterator.Next() {
		if err := s.iterator.Error(); err != nil {
			return Row{}, text.New("it is damaged after line %d: %s", s.line, err)
		}
		return Row{}, io.EOF
	}
	s.line++
	cells, err := s.iterator.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return Row{}, text.New("it is damaged after line %d: %s", s.line-1, err)
	}
	for i := range cells {
		cells[i] = trim(cells[i])
	}
	return Row{s.line, cells}, nil
}

func (s *sheetRows) Close() error {
	defer os.RemoveAll(s.scratch) // a virus scanner may hold its files, which is no fault of the workbook
	return errors.Join(s.iterator.Close(), s.book.Close())
}
