package gdal

/*
#include <string.h>
#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>

static void *openNothing(void *user, const char *name, const char *access) { return NULL; }
static int statNothing(void *user, const char *name, VSIStatBufL *info, int flags) { return -1; }

static void emptyFileSystem(const char *prefix) {
	VSIFilesystemPluginCallbacksStruct *callbacks = VSIAllocFilesystemPluginCallbacksStruct();
	callbacks->open = openNothing;
	callbacks->stat = statNothing;
	VSIInstallPluginHandler(CPLStrdup(prefix), callbacks); // GDAL keeps the prefix
	VSIFreeFilesystemPluginCallbacksStruct(callbacks);
}

static void emptyRemoteFileSystems(void) {
	char **prefixes = VSIGetFileSystemsPrefixes();
	for (char **p = prefixes; p && *p; p++) {
		if (strcmp(*p, "/vsizip/") && strcmp(*p, "/vsimem/") && strcmp(*p, "/vsigzip/") && strcmp(*p, "/vsisubfile/")) {
			emptyFileSystem(*p);
		}
	}
	emptyFileSystem("/vsicurl?");
	CSLDestroy(prefixes);
}
*/
import "C"

import (
	"errors"
	"io"
	"sync"
	"unsafe"

	"golang.org/x/text/encoding/charmap"
)

// emptyRemoteFileSystems makes every name such as /vsicurl_streaming/… lead nowhere. A raster's sidecars can hold such
// names, and not all of those file systems heed GDAL's options.
var emptyRemoteFileSystems = sync.OnceFunc(func() {
	setUp()
	C.emptyRemoteFileSystems()
})

// InZip returns the name by which GDAL opens an entry of a zip file.
func InZip(archive, entry string) string {
	inside := "/vsizip/{" + archive + "}/"
	// GDAL reads a name that is not marked as UTF-8 in CPL_ZIP_ENCODING, though macOS and Linux write UTF-8 unmarked.
	misread, _ := charmap.CodePage850.NewDecoder().String(entry) // every byte is a letter there
	if misread != entry && exists(inside+misread) {
		return inside + misread
	}
	return inside + entry
}

func exists(name string) bool {
	return ReadBytes(name, func(*io.SectionReader) error { return nil }) == nil || len(namesIn(name)) > 0
}

// ReadBytes lets read look at the bytes of a file, which may be in an archive (see InZip).
func ReadBytes(name string, read func(*io.SectionReader) error) error {
	emptyRemoteFileSystems()
	var args cStrings
	defer args.free()
	h := C.VSIFOpenL(args.add(name), args.add("rb"))
	if h == nil {
		return errors.New("it cannot be opened")
	}
	defer C.VSIFCloseL(h)
	C.VSIFSeekL(h, 0, io.SeekEnd)
	return read(io.NewSectionReader(virtualFile{h}, 0, int64(C.VSIFTellL(h))))
}

type virtualFile struct{ h *C.VSILFILE }

func (f virtualFile) ReadAt(to []byte, offset int64) (int, error) {
	if len(to) == 0 {
		return 0, nil
	}
	if C.VSIFSeekL(f.h, C.vsi_l_offset(offset), io.SeekStart) != 0 {
		return 0, io.EOF
	}
	n := int(C.VSIFReadL(unsafe.Pointer(&to[0]), 1, C.size_t(len(to)), f.h))
	if n < len(to) {
		return n, io.EOF
	}
	return n, nil
}

// namesIn lists a folder, which may be in an archive.
func namesIn(folder string) []string {
	var args cStrings
	defer args.free()
	list := C.VSIReadDir(args.add(folder))
	defer C.CSLDestroy(list)
	var names []string
	for _, name := range unsafe.Slice(list, int(C.CSLCount(list))) {
		names = append(names, C.GoString(name))
	}
	return names
}
