package main

import (
	"bytes"
	"encoding/binary"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"alcance/internal/reference"
)

func read(t *testing.T, name string) []byte {
	t.Helper()
	contents, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func TestTheIconHoldsEachSize(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a.ico")
	if err := writeIcon(name); err != nil {
		t.Fatal(err)
	}
	icon := read(t, name)
	for k, size := range iconSizes {
		entry := icon[6+16*k:]
		picture, err := png.Decode(bytes.NewReader(icon[binary.LittleEndian.Uint32(entry[12:]):][:binary.LittleEndian.Uint32(entry[8:])]))
		if err != nil || picture.Bounds().Dx() != size || int(entry[0]) != size%256 {
			t.Errorf("size %d: listed as %d, error %v", size, entry[0], err)
		}
	}
}

func TestEveryLinkOfTheManualLeadsToItsPlace(t *testing.T) {
	folder := t.TempDir()
	if err := writeManual(os.DirFS(reference.Root()), folder); err != nil {
		t.Fatal(err)
	}
	pages, _ := filepath.Glob(filepath.Join(folder, "docs", "*.html"))
	links, count := regexp.MustCompile(`(?:href|src)="([^":#]*)#?([^":]*)"`), 0
	for _, page := range append(pages, filepath.Join(folder, "index.html")) {
		for _, link := range links.FindAllStringSubmatch(string(read(t, page)), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if contents := string(read(t, target)); link[2] != "" && !strings.Contains(contents, `id="`+link[2]+`"`) {
				t.Errorf("%s: %s has no heading %s", filepath.Base(page), link[1], link[2])
			}
			count++
		}
	}
	if count < len(pages) {
		t.Errorf("%d pages have %d links", len(pages), count)
	}
}
