// Package uplinks reads the logs that network servers and radios export, where these are not already a table with a row
// for each reception: the JSON of The Things Stack and ChirpStack, tables made of it, and Meshtastic's range test.
// All become a layer with the device's position and the columns that a survey usually has.
package uplinks

import (
	"bytes"
	"context"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"alcance/data/gdal"
	"alcance/data/source"
	"alcance/data/table"
	"alcance/data/vector"
	"alcance/text"
)

// Meshtastic is the network of a range test.
const Meshtastic = "Meshtastic"

// Columns of a layer that only this package writes.
const (
	// NetworkColumn holds Meshtastic, for a range test.
	NetworkColumn = "network"
	// SkippedColumn counts the packets since the device's last row that are in the log but not in the layer. They leave
	// a gap in the counters, and yet were not lost.
	SkippedColumn = "skipped_before"
)

// Extensions returns the endings that only such logs have.
func Extensions() []string { return []string{".ndjson", ".jsonl", ".log"} }

var (
	jsonLog  = regexp.MustCompile(`(?:^|[^"])"(?:rx_metadata|rxMetadata|rxInfo|rx_info|gtw_id)\\?"\s*:`)
	tableLog = regexp.MustCompile(`rx[_ ]?metadata|rx[_ ]?info|sender[_ ]?lat`)
)

// Read reads a log. It looks at the start of any file, and isLog is false for another kind. Errors do not name the file.
func Read(ctx context.Context, path string, options source.Options) (file *vector.File, isLog bool, err error) {
	const headBytes, tableHeadBytes, smallSheetBytes = 1 << 20, 16 << 10, 1 << 20
	ending, isTable := source.Ext(path), slices.Contains(table.Extensions(), source.Ext(path))
	onlyLog := slices.Contains(Extensions(), ending)
	if !isTable && !onlyLog && ending != ".json" {
		return nil, false, nil
	}
	head, err := readStart(path, headBytes)
	if err != nil {
		return nil, onlyLog, err
	}
	small := len(head) < smallSheetBytes
	head = bytes.ReplaceAll(head, []byte{0}, nil) // enough to know UTF-16 by
	start := bytes.ToLower(head[:min(len(head), tableHeadBytes)])
	var l *log
	switch {
	case (!isTable || ending == ".txt") && !bytes.Contains(start, []byte(`"featurecollection"`)) && jsonLog.Match(head):
		l, err = readJSON(ctx, path)
	case isTable && options.Columns == nil && (tableLog.Match(start) || ending == ".xlsx" && small):
		l, err = readTable(ctx, path, options)
	}
	if l == nil || err != nil {
		return nil, err != nil, err
	}
	file, err = l.file(source.Stem(path), options.Where)
	return file, true, err
}

func readStart(path string, most int64) ([]byte, error) {
	path, err := source.Check(path)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, most))
}

// A reception is a packet at one gateway. Its values are as the log has them, and are judged with the survey's.
type reception struct {
	line int
	// at and gatewayAt are 0, 0 where they are unknown.
	at, gatewayAt                  orb.Point
	device, counter, message, time string
	gateway, gatewayEUI, rssi, snr string
	frequency, sf, rate, bandwidth string
	// unused tells that it is left out for a cause that the log's warnings give.
	unused bool
}

// A log is what was found in a file.
type log struct {
	format, network string
	receptions      []reception
	warnings        []text.Message
	damaged         source.Listing
}

// noteRows warns of some lines, if there are any.
func (l *log) noteRows(rows source.Listing, warning func(count int, lines text.Message) text.Message) {
	if rows.Count > 0 {
		l.warnings = append(l.warnings, warning(rows.Count, rows.Message()))
	}
}

// eachRow visits a table's rows, and lists those that are garbled.
func (l *log) eachRow(ctx context.Context, t *table.Table, visit func(table.Row)) error {
	return t.EachLine(ctx, func(row table.Row, garbled error) error {
		if garbled != nil {
			listLine(&l.damaged, row.Line)
		} else {
			visit(row)
		}
		return nil
	})
}

func listLine(rows *source.Listing, line int) {
	rows.Add(func() text.Message { return text.New("line %d", line) })
}

// position reads a longitude and a latitude, and gives 0, 0 for any that is not on the Earth.
func position(lon, lat string) orb.Point {
	x, lonErr := table.ParseDegrees(lon, false)
	y, latErr := table.ParseDegrees(lat, true)
	if lonErr != nil || latErr != nil || !(math.Abs(x) <= 180 && math.Abs(y) <= 90) {
		return orb.Point{}
	}
	return orb.Point{x, y}
}

func known(at orb.Point) bool { return at != orb.Point{} }

func (r reception) kept() bool { return known(r.at) && !r.unused }

var header = []string{
	"time", "dev", "fcnt", "msg", "gw", "gw_eui", "gw_lon", "gw_lat", "rssi", "snr", "frequency", "sf", "dr", "bandwidth",
	SkippedColumn, NetworkColumn,
}

// cells returns a reception's row under the header.
func (l *log) cells(r reception, skipped int) []string {
	var lon, lat, before string
	if known(r.gatewayAt) {
		lon, lat = strconv.FormatFloat(r.gatewayAt[0], 'f', -1, 64), strconv.FormatFloat(r.gatewayAt[1], 'f', -1, 64)
	}
	if skipped > 0 {
		before = strconv.Itoa(skipped)
	}
	return []string{
		r.time, r.device, r.counter, r.message, r.gateway, r.gatewayEUI, lon, lat, r.rssi, r.snr, r.frequency, r.sf, r.rate,
		r.bandwidth, before, l.network,
	}
}

// skipped returns a count of the packets just before a reception's that the log has and the layer has not.
func (l *log) skipped() func(reception) int {
	const longestGap = 200
	type frame struct {
		device  string
		counter int
	}
	kept := map[frame]bool{}
	for _, r := range l.receptions {
		if counter, err := strconv.Atoi(r.counter); err == nil {
			kept[frame{r.device, counter}] = kept[frame{r.device, counter}] || r.kept()
		}
	}
	return func(r reception) (count int) {
		counter, err := strconv.Atoi(r.counter)
		for back := 1; err == nil && back <= longestGap; back++ {
			isKept, logged := kept[frame{r.device, counter - back}]
			if isKept {
				break
			}
			if logged {
				count++
			}
		}
		return count
	}
}

// file returns the receptions that have a position, with the columns that hold anything.
func (l *log) file(name string, where source.Filter) (*vector.File, error) {
	accepts, err := where.Bind(header)
	if err != nil {
		return nil, err
	}
	layer, skipped := &vector.Layer{Name: name, Shape: vector.Points}, l.skipped()
	for _, name := range header {
		layer.AddColumn(name, vector.Text)
	}
	tally := source.Tally{Read: len(l.receptions)}
	var unplaced source.Listing
	for _, r := range l.receptions {
		cells := l.cells(r, skipped(r))
		switch {
		case r.unused || !accepts(func(column int) string { return cells[column] }):
			tally.Filtered++
		case !known(r.at):
			listLine(&unplaced, r.line)
		case layer.Len() == source.FeatureLimit:
			return nil, text.New("it has more than the limit of %d points: keep fewer with --where", source.FeatureLimit)
		default:
			row := layer.Add(vector.Geometry{{vector.At(r.at)}})
			layer.Lines = append(layer.Lines, int32(r.line))
			for k, cell := range cells {
				layer.Columns[k].Texts[row] = cell
			}
		}
	}
	tally.Unplaced = unplaced.Count
	l.noteRows(l.damaged, func(count int, lines text.Message) text.Message {
		return text.New("messages that are damaged or cut short were left out: %d (%s)", count, lines)
	})
	switch {
	case layer.Len() == 0 && tally.Unplaced > 0 && l.network == "":
		return nil, text.New("none of its uplinks says where the device was: the decoded payload needs a latitude " +
			"and a longitude, so set the device's payload decoder and export again")
	case layer.Len() == 0:
		return nil, text.New("no row is left: %s", tally.Message())
	}
	l.noteRows(unplaced, func(count int, lines text.Message) text.Message {
		return text.New("receptions with no position of the device were left out: %d (%s)", count, lines)
	})
	layer.Columns = slices.DeleteFunc(layer.Columns, func(c *vector.Column) bool { return slices.Max(c.Texts) == "" })
	file := &vector.File{Format: l.format, Layers: []*vector.Layer{layer}, Warnings: l.warnings, Tally: tally}
	return file, layer.ToLonLat(gdal.LonLat(), source.Options{Swap: source.SwapNone}, file)
}
