package uplinks

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"alcance/text"
)

func readJSON(ctx context.Context, path string) (*log, error) {
	const mostBytes = 1 << 30
	data, err := readStart(path, mostBytes)
	if err != nil {
		return nil, err
	}
	if len(data) == mostBytes {
		return nil, text.New("it is a log of over 1 GB: export fewer days or devices")
	}
	var unmarked transform.Transformer = transform.Nop
	if len(data) > 1 && data[1] == 0 {
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	if data, _, err = transform.Bytes(unicode.BOMOverride(unmarked), data); err != nil {
		return nil, err
	}
	return parseJSON(ctx, data)
}

// parseJSON reads each object that stands in data, whatever is between them: an array's commas, line ends, or the topic
// that an MQTT client prints. After a damaged one it goes on from the next.
func parseJSON(ctx context.Context, data []byte) (*log, error) {
	s := &server{log: log{format: "JSON"}, zerosOmitted: true}
	counted, line := 0, 1
	lineAt := func(offset int) int {
		if offset > counted {
			line, counted = line+bytes.Count(data[counted:offset], []byte("\n")), offset
		}
		return line
	}
	for start := 0; ctx.Err() == nil; {
		ahead := bytes.IndexByte(data[start:], '{')
		if ahead < 0 {
			return s.finish()
		}
		start += ahead
		f := newFlattener(ctx, bytes.NewReader(data[start:]))
		f.line, f.emit = func() int { return lineAt(start + int(f.InputOffset())) }, s.add
		first := f.line()
		if err := f.value("", 0); err != nil {
			listLine(&s.damaged, first)
			start = nextObject(data, start)
			continue
		}
		if f.emitted == 0 {
			s.add(f.record, first)
		}
		start += int(f.InputOffset())
	}
	return nil, ctx.Err()
}

// nextObject returns where to go on after a damaged object: at the next that opens as it does, or that starts a line.
func nextObject(data []byte, start int) int {
	const longestOpening = 80
	rest, end := data[start+1:], len(data)-start-1
	if colon := bytes.IndexByte(rest[:min(end, longestOpening)], ':'); colon >= 0 {
		if like := bytes.Index(rest, data[start:start+colon+2]); like >= 0 {
			end = like
		}
	}
	if unindented := bytes.Index(rest[:end], []byte("\n{")); unindented >= 0 {
		end = unindented
	}
	return start + 1 + end
}

// A flattener turns JSON into a record.
type flattener struct {
	*json.Decoder
	stopped func() error
	record  record
	// emit, if set, is given the items of a list that are whole uplinks, each with its line, and they leave the record.
	emit    func(r record, line int)
	line    func() int
	emitted int
}

func newFlattener(ctx context.Context, r io.Reader) *flattener {
	f := &flattener{Decoder: json.NewDecoder(r), stopped: ctx.Err, line: func() int { return 0 }}
	f.UseNumber()
	return f
}

// value adds the next value's fields under a key.
func (f *flattener) value(key string, depth int) error {
	const deepest, longestKey = 32, 1000
	token, err := f.Token()
	if err != nil {
		return err
	}
	if depth > deepest || len(key) > longestKey {
		return io.ErrUnexpectedEOF
	}
	switch token := token.(type) {
	case json.Number:
		f.record = append(f.record, field{key, token.String()})
	case string:
		f.text(key, token, depth)
	case json.Delim:
		return f.members(key, token == '[', depth)
	}
	return nil
}

// text adds a string, or the JSON that it holds, as ChirpStack's objectJSON does.
func (f *flattener) text(key, value string, depth int) {
	if strings.HasPrefix(value, "{") || strings.HasPrefix(value, "[") {
		inner := &flattener{Decoder: json.NewDecoder(strings.NewReader(value)), stopped: f.stopped, line: f.line}
		inner.UseNumber()
		if inner.value(key, depth+1) == nil {
			f.record = append(f.record, inner.record...)
			return
		}
	}
	if value != "" {
		f.record = append(f.record, field{key, value})
	}
}

// members adds the rest of a list or an object.
func (f *flattener) members(key string, isList bool, depth int) error {
	mayHoldUplinks := isList && f.emit != nil && !receptionKey.MatchString(key+"0x")
	for item := 0; f.More(); item++ {
		if err := f.stopped(); err != nil {
			return err
		}
		name, first, line := strconv.Itoa(item), len(f.record), f.line()
		if !isList {
			token, err := f.Token()
			if err != nil {
				return err
			}
			name, _ = token.(string)
		}
		if err := f.value(key+text.Fold(name), depth+1); err != nil {
			return err
		}
		if mayHoldUplinks && slices.ContainsFunc(f.record[first:], field.isSignal) {
			f.emit(f.record[first:], line)
			f.record, f.emitted = f.record[:first], f.emitted+1
		}
	}
	_, err := f.Token()
	return err
}
