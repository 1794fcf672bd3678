package table

import (
	"context"
	"slices"
	"strings"

	"alcance/data/source"
	"alcance/data/vector"
	"alcance/internal/eui"
	"alcance/text"
)

func isEUI(name string) bool { return Find(eui.Columns(), name) >= 0 }

// deviceID returns the place of a table of devices' column of ids, or -1.
func deviceID(header []string) int {
	names := append(slices.DeleteFunc(vector.IDColumns(), isEUI), "meter", "medidor", "device_id", "name", "nome")
	return text.FindFolded(header, names...)
}

// HoldsOnlyDevices reports whether path is a table with DevEUIs and no columns of position.
func HoldsOnlyDevices(ctx context.Context, path string, options source.Options) bool {
	if !Recognises(path) {
		return false
	}
	header := HeaderTest{Missing: noHeader, Is: func(cells []string) bool {
		return slices.ContainsFunc(cells, isEUI) && !byNames(cells, options.Columns).found() && !byWords(cells).found()
	}}
	t, err := OpenContext(ctx, path, options, header)
	return err == nil && t.Close() == nil
}

// ReadDevices reads a table of ids and DevEUIs as a layer of rows with those two columns, both as they are written.
// Errors and warnings do not name the file.
func ReadDevices(ctx context.Context, path string, options source.Options) (*vector.File, error) {
	t, err := OpenContext(ctx, path, options, HeaderTest{
		Is: func(cells []string) bool { return deviceID(cells) >= 0 && slices.ContainsFunc(cells, isEUI) },
		Missing: func(found string) error {
			return text.New("no header with the columns id and dev_eui was found in %q", found)
		},
	})
	if err != nil {
		return nil, err
	}
	defer t.Close()
	l := &vector.Layer{Name: source.Stem(path), Shape: vector.Rows}
	file := &vector.File{Format: t.Format, Layers: []*vector.Layer{l}}
	ids, euis := l.AddColumn("id", vector.Text), l.AddColumn(eui.Column, vector.Text)
	idAt, euiAt := deviceID(t.Header), text.FindFolded(t.Header, eui.Columns()...)
	var nameless, rounded source.Listing
	var unread faults
	err = t.EachLine(ctx, func(row Row, garbled error) error {
		id, written := row.Cells[idAt], row.Cells[euiAt]
		line := func() text.Message { return text.New("line %d", row.Line) }
		file.Tally.Read++
		switch {
		case garbled != nil:
			unread.add(row.Line, garbled)
			return nil
		case IsBlank(written):
			return nil
		case id == "":
			nameless.Add(line)
			return nil
		case l.Len() == source.FeatureLimit:
			return text.New("it has more than the limit of %d devices", source.FeatureLimit)
		case t.Format == "XLSX" && mayBeRounded(written):
			rounded.Add(line)
		}
		at := l.Add(nil)
		ids.Texts[at], euis.Texts[at] = strings.Clone(id), strings.Clone(written)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if l.Len() == 0 {
		return nil, text.New("no row has both an id and a DevEUI")
	}
	file.Tally.Filtered = file.Tally.Read - l.Len()
	if unread.Count > 0 {
		file.Warnings = append(file.Warnings, unread.warning())
	}
	if nameless.Count > 0 {
		file.Warnings = append(file.Warnings,
			text.New("rows with a DevEUI and no id were left out: %d (%s)", nameless.Count, nameless.Message()))
	}
	if rounded.Count > 0 {
		file.Warnings = append(file.Warnings, text.New("DevEUIs whose last digit the spreadsheet may have turned "+
			"into 0, unless their cells are text: %d (%s)", rounded.Count, rounded.Message()))
	}
	return file, nil
}

// mayBeRounded reports whether a cell could be a number of 16 digits, of which spreadsheets keep 15.
func mayBeRounded(cell string) bool {
	return len(cell) == 16 && strings.Trim(cell, "0123456789") == "" && cell[0] != '0' && cell[15] == '0'
}
