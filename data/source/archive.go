package source

import (
	"archive/zip"
	"cmp"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"alcance/data/safefile"
	"alcance/text"
)

// Entries returns the names of the files in a zip archive, unless they unpack to more than limit bytes.
func Entries(archive string, limit int64) ([]string, error) {
	r, err := zip.OpenReader(archive)
	if err != nil {
		return nil, text.New("it is not a whole zip archive: %s", safefile.Cause(err))
	}
	defer r.Close()
	var names []string
	total := int64(0)
	for _, f := range r.File {
		total += int64(min(f.UncompressedSize64, 1<<50))
		if total > limit {
			return nil, text.New("it unpacks to more than the limit of %d MB", limit>>20)
		}
		// macOS adds a twin of each file, with its Finder data.
		name := entryName(f)
		if !strings.HasSuffix(name, "/") && !f.FileInfo().IsDir() && !strings.HasPrefix(path.Base(name), "._") {
			names = append(names, name)
		}
	}
	return names, nil
}

// entryName mends what Windows writes: Explorer's names are in the code page of DOS, taken for the Western one, and
// PowerShell's have backslashes.
func entryName(f *zip.File) string {
	name := f.Name
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage850.NewDecoder().String(name) // every byte is a letter there
	}
	return strings.ReplaceAll(name, `\`, "/")
}

// OpenEntry opens one of an archive's Entries.
func OpenEntry(archive, name string) (io.ReadCloser, error) {
	r, err := zip.OpenReader(archive)
	if err != nil {
		return nil, err
	}
	k := slices.IndexFunc(r.File, func(f *zip.File) bool { return entryName(f) == name })
	if k < 0 {
		return nil, cmp.Or(fs.ErrNotExist, r.Close())
	}
	entry, err := r.File[k].Open()
	if err != nil {
		return nil, cmp.Or(err, r.Close())
	}
	return struct {
		io.Reader
		io.Closer
	}{entry, r}, nil
}
