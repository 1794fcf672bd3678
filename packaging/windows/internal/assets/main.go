// Command assets makes what Windows needs in other forms than the checkout has: the icon, and the manual as web pages.
// It runs at the checkout's root, and is given the icon's file and the manual's folder.
package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"html"
	"image"
	"image/png"
	"io/fs"
	"log"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"golang.org/x/image/draw"

	"alcance/packaging"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: assets ICON MANUAL")
	}
	if err := errors.Join(writeIcon(os.Args[1]), writeManual(os.DirFS("."), os.Args[2])); err != nil {
		log.Fatal(err)
	}
}

var iconSizes = []int{16, 24, 32, 48, 64, 256}

// writeIcon writes an ICO file: a list of pictures, and then each as a PNG.
func writeIcon(name string) error {
	const headerBytes, entryBytes, isIcon, bitsPerPixel = 6, 16, 1, 32
	source, err := png.Decode(bytes.NewReader(packaging.Icon))
	if err != nil {
		return err
	}
	list := []byte{0, 0, isIcon, 0, byte(len(iconSizes)), 0}
	var pictures bytes.Buffer
	for _, size := range iconSizes {
		start, scaled := pictures.Len(), image.NewNRGBA(image.Rect(0, 0, size, size))
		draw.CatmullRom.Scale(scaled, scaled.Bounds(), source, source.Bounds(), draw.Src, nil)
		if err := png.Encode(&pictures, scaled); err != nil {
			return err
		}
		list = append(list, byte(size), byte(size), 0, 0, 1, 0, bitsPerPixel, 0) // 256 is written as 0
		list = binary.LittleEndian.AppendUint32(list, uint32(pictures.Len()-start))
		list = binary.LittleEndian.AppendUint32(list, uint32(headerBytes+entryBytes*len(iconSizes)+start))
	}
	return os.WriteFile(name, append(list, pictures.Bytes()...), 0o644)
}

// writeManual writes the README and the pages as HTML, with their pictures, in the checkout's layout.
func writeManual(checkout fs.FS, folder string) error {
	if err := os.MkdirAll(filepath.Join(folder, "docs"), 0o755); err != nil {
		return err
	}
	pages, _ := fs.Glob(checkout, "docs/*.md") // the patterns are well formed
	pictures, _ := fs.Glob(checkout, "docs/*.png")
	for _, name := range append(append(pages, pictures...), "README.md", "LICENSE") {
		contents, err := fs.ReadFile(checkout, name)
		if err == nil && path.Ext(name) == ".md" {
			contents, err = webPage(name, contents)
		}
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, renamed(name)), contents, 0o644)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// renamed returns the name by which a double click opens a file.
func renamed(name string) string {
	return strings.NewReplacer("README.md", "index.html", ".md", ".html", "LICENSE", "LICENSE.txt").Replace(name)
}

const head = `<!doctype html>
<html lang="%s"><meta charset="utf-8"><title>%s</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
img { max-width: 100%% } table { border-collapse: collapse } pre { overflow-x: auto; background: #f3f3f3; padding: .7em }
td, th { border: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top }
</style>
`

var localLink = regexp.MustCompile(`href="[^":]+"`)

func webPage(name string, markdown []byte) ([]byte, error) {
	language := "en"
	if strings.HasSuffix(name, ".pt-BR.md") {
		language = "pt-BR"
	}
	title, _, _ := strings.Cut(strings.TrimLeft(string(markdown), "# "), "\n")
	page := bytes.NewBufferString(fmt.Sprintf(head, language, html.EscapeString(title)))
	converter := goldmark.New(goldmark.WithExtensions(extension.Table), goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	err := converter.Convert(markdown, page)
	return []byte(localLink.ReplaceAllStringFunc(page.String(), renamed)), err
}
