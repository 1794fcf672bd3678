package setting

import (
	"bytes"
	"encoding/json"
	"os"
	"strings"

	"alcance/data/source"
	"alcance/text"
)

// A Document is a small JSON file. It is given by its path but kept as its contents, so that a project holds it.
type Document struct {
	To    *string
	Check func(contents string) error
}

// A FileError is a fault in the file that a setting names, and not in how the setting was written.
type FileError struct{ Cause text.Message }

func (e FileError) Error() string { return e.Cause.String() }

// Message returns the error in a form that can be translated.
func (e FileError) Message() text.Message { return e.Cause }

// Set implements Value. It takes a path, the contents themselves, or a blank for none.
func (d Document) Set(s string) error {
	contents, err := []byte(strings.TrimSpace(s)), error(nil)
	if len(contents) > 0 && contents[0] != '{' {
		contents, err = readSmall(s)
	}
	if err == nil && len(contents) > 0 {
		err = d.Check(string(contents))
	}
	var compact bytes.Buffer
	if err == nil && len(contents) > 0 {
		err = json.Compact(&compact, contents)
	}
	if err != nil {
		return FileError{source.Named(s, err)}
	}
	*d.To = compact.String()
	return nil
}

func readSmall(path string) ([]byte, error) {
	const mostBytes = 16 << 20
	path, err := source.Check(path)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && info.Size() > mostBytes {
		return nil, source.TooLarge(info.Size(), mostBytes)
	}
	data, err := os.ReadFile(path)
	return bytes.TrimPrefix(data, []byte("\uFEFF")), err
}

func (d Document) String() string { return *d.To }

// Type implements Value.
func (Document) Type() string { return "FILE" }

// MarshalJSON implements Value.
func (d Document) MarshalJSON() ([]byte, error) {
	if *d.To == "" {
		return []byte("null"), nil
	}
	return []byte(*d.To), nil
}
