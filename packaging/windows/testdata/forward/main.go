// Command forward lets tests under Wine use Linux's tools. Copied as ogr2ogr.exe, it runs Linux's ogr2ogr.
// Wine can start a Linux program but cannot wait for it, so its output and status come back through files.
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"
)

var windowsPath = regexp.MustCompile(`\b[CZ]:\\.*`)

// forShell quotes an argument, in which a path that runs to its end becomes Linux's.
func forShell(arg string) string {
	arg = windowsPath.ReplaceAllStringFunc(arg, func(path string) string {
		return os.Getenv("WINEPREFIX") + "/dosdevices/" + strings.ToLower(path[:2]) + filepath.ToSlash(path[2:])
	})
	return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func main() {
	folder := must(os.MkdirTemp("", "forward-"))
	command := strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	for _, arg := range os.Args[1:] {
		command += " " + forShell(arg)
	}
	script := fmt.Sprintf("cd %s; (cd %s && %s) >out 2>err; echo $? >status", forShell(folder), forShell(must(os.Getwd())), command)
	line := must(syscall.UTF16PtrFromString(`Z:\bin\sh -c ` + syscall.EscapeArg(script)))
	shell := must(syscall.UTF16PtrFromString(`Z:\bin\sh`))
	err := syscall.CreateProcess(shell, line, nil, nil, false, 0, nil, nil, &syscall.StartupInfo{}, &syscall.ProcessInformation{})
	if err != nil {
		panic(err)
	}
	for start := time.Now(); time.Since(start) < 5*time.Minute; time.Sleep(20 * time.Millisecond) {
		written, _ := os.ReadFile(filepath.Join(folder, "status"))
		if status, err := strconv.Atoi(strings.TrimSpace(string(written))); err == nil {
			must(os.Stdout.Write(must(os.ReadFile(filepath.Join(folder, "out")))))
			must(os.Stderr.Write(must(os.ReadFile(filepath.Join(folder, "err")))))
			_ = os.RemoveAll(folder) // it is a temporary folder
			os.Exit(status)
		}
	}
	panic("it did not end: " + command)
}
