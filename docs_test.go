package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"alcance/app"
	"alcance/internal/harness"
)

func contentsOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// TestTheManual runs each page's commands in an empty folder, and follows its links. Of make, which runs this test,
// it only asks whether the targets exist.
func TestTheManual(t *testing.T) {
	harness.Need(t, "sh", "make")
	pages, _ := filepath.Glob("docs/*.md") // the pattern is well formed
	blocks, links, targets := regexp.MustCompile("(?s)```sh\n(.*?)```"), regexp.MustCompile(`\]\(([^)#:]+)[)#]`), regexp.MustCompile("(?m)(?:^|`)make ([a-z-]+)")
	searches := regexp.MustCompile(`(?m)^alcance-cli (totems|meters)`) // which are cut short
	for _, page := range append(pages, "README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			contents, script := contentsOf(t, page), "make() { :; }\n"
			for _, link := range links.FindAllStringSubmatch(contents, -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
					t.Error(err)
				}
			}
			for _, target := range targets.FindAllStringSubmatch(contents, -1) {
				if !strings.Contains(contentsOf(t, "Makefile"), "\n"+target[1]+":") {
					t.Errorf("there is no target %s", target[1])
				}
			}
			for _, block := range blocks.FindAllStringSubmatch(contents, -1) {
				script += searches.ReplaceAllString(block[1], "$0 --effort 0.1")
			}
			shell := exec.CommandContext(t.Context(), "sh", "-exc", script)
			shell.Dir = t.TempDir()
			shell.Env = append(os.Environ(), "PATH="+filepath.Dir(harness.Program(t, "alcance-cli"))+string(os.PathListSeparator)+os.Getenv("PATH"))
			if outcome := harness.Run(t, shell); outcome.Status != 0 {
				t.Error(outcome.Stderr)
			}
		})
	}
}

func TestTheWindowsFlagsAndExitStatuses(t *testing.T) {
	for line, want := range map[string]struct {
		status int
		says   string
	}{
		"--help":         {0, "--demo string"},
		"--demo moon":    {2, "park, town, network, field"},
		"--no-such-flag": {2, "unknown flag"},
	} {
		got := harness.Run(t, harness.Command(t, t.TempDir(), "alcance", strings.Fields(line)...))
		if got.Status != want.status || !strings.Contains(got.Stdout+got.Stderr, want.says) {
			t.Errorf("%s: got %+v, want %+v", line, got, want)
		}
	}
}

func TestOneVersion(t *testing.T) {
	if !strings.Contains(contentsOf(t, "FyneApp.toml"), `Version = "`+app.Version+`"`) {
		t.Error("FyneApp.toml does not have the version", app.Version)
	}
	for _, program := range []string{"alcance", "alcance-cli"} {
		if got := harness.Run(t, harness.Command(t, t.TempDir(), program, "--version")).Stdout; got != "Alcance "+app.Version+"\n" {
			t.Errorf("%s prints %q", program, got)
		}
	}
}
