package harness

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// A Screen is a virtual display of 1366 × 768, with Alcance's window on it once Open has been called.
type Screen struct {
	tb      testing.TB
	display string
	window  string
	// backslash is the key for one.
	backslash string
	// Program is the running alcance.
	Program *exec.Cmd
}

// patience is how long to wait before giving up. It only ends a test that has failed.
const patience = 2 * time.Minute

// NewScreen starts a display, which lasts as long as the test. The options are Xvfb's.
func NewScreen(tb testing.TB, options ...string) *Screen {
	tb.Helper()
	Need(tb, "Xvfb", "xdotool")
	// The display outlasts the test's context, so that the window ends before it.
	ctx, stop := context.WithCancel(context.Background())
	usual := []string{"-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1366x768x24"}
	server := exec.CommandContext(ctx, "Xvfb", append(usual, options...)...)
	server.Cancel = func() error { return server.Process.Signal(os.Interrupt) }
	tb.Cleanup(func() {
		stop()
		_ = server.Wait()
	})
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		tb.Fatal("Xvfb does not start:", err)
	}
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		tb.Fatal(err)
	}
	return &Screen{tb: tb, display: "DISPLAY=:" + strings.TrimSpace(number), backslash: "backslash"}
}

func (s *Screen) xdotool(args ...string) string {
	cmd := exec.CommandContext(s.tb.Context(), "xdotool", args...)
	cmd.Env = append(os.Environ(), s.display, "LC_ALL=C.UTF-8") // for accents
	out, _ := cmd.Output()                                      // a failure shows as a wait that never ends
	return strings.TrimSpace(string(out))
}

// UseBrazilianKeyboard lets Enter type ç, which has a key there. Under Wine, letters made with dead keys or with keys
// that xdotool borrows are lost or come out of order.
func (s *Screen) UseBrazilianKeyboard() {
	s.tb.Helper()
	s.run("setxkbmap", "br")
	s.backslash = "94" // the key's code: by its name xdotool takes AltGr, which Wine misses
}

func (s *Screen) run(program string, args ...string) {
	s.tb.Helper()
	cmd := exec.CommandContext(s.tb.Context(), program, args...)
	cmd.Env = append(os.Environ(), s.display)
	if out, err := cmd.CombinedOutput(); err != nil {
		s.tb.Errorf("%s: %v: %s", program, err, out)
	}
}

// Until waits for a condition.
func (s *Screen) Until(what string, holds func() bool) {
	s.tb.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Photograph("failed-" + s.tb.Name())
			s.tb.Fatalf("waited in vain for %s; the title is %q", what, s.Title())
		}
	}
}

// Open starts cmd and waits for its window.
func (s *Screen) Open(cmd *exec.Cmd) {
	s.tb.Helper()
	cmd.Env = append(cmd.Env, s.display, "FYNE_SCALE=1")
	if cmd.Stderr == nil {
		cmd.Stderr = os.Stderr
	}
	if err := cmd.Start(); err != nil {
		s.tb.Fatal(err)
	}
	s.Program = cmd
	s.tb.Cleanup(func() { _ = cmd.Wait() })
	s.Until("the window", func() bool {
		s.window = s.xdotool("search", "--onlyvisible", "--name", "Alcance")
		return s.window != ""
	})
}

// Kill ends the program as a crash would.
func (s *Screen) Kill() {
	_ = s.Program.Cancel() // it may have ended
	_ = s.Program.Wait()
	s.Until("the window to go", func() bool { return s.Title() == "" })
}

// Title returns the window's title.
func (s *Screen) Title() string { return s.xdotool("getwindowname", s.window) }

// WaitTitle waits until the title holds some words.
func (s *Screen) WaitTitle(words string) {
	s.tb.Helper()
	s.Until(words, func() bool { return strings.Contains(s.Title(), words) })
}

// settle lets the window draw what an input did, since the next one may be aimed at that.
const settle = "0.7"

// Keys presses keys, such as ctrl+s.
func (s *Screen) Keys(keys ...string) {
	for _, key := range keys {
		s.xdotool("windowfocus", s.window, "key", key, "sleep", settle)
	}
}

// Enter types some words and presses Enter.
func (s *Screen) Enter(words string) {
	for i, part := range strings.Split(words, `\`) {
		if i > 0 {
			s.xdotool("key", s.backslash)
		}
		s.xdotool("type", "--", part)
	}
	s.Keys("Return")
}

// Click clicks at a place in the window.
func (s *Screen) Click(x, y int) {
	s.xdotool("mousemove", "--window", s.window, fmt.Sprint(x), fmt.Sprint(y), "sleep", "0.3", "click", "1", "sleep", settle)
}

// Photograph saves the screen as NAME.png in the folder that ALCANCE_SCREENSHOTS names, if it names one. That needs
// xwd and ImageMagick.
func (s *Screen) Photograph(name string) {
	s.tb.Helper()
	folder := os.Getenv("ALCANCE_SCREENSHOTS")
	if folder == "" {
		return
	}
	const script = "sleep " + settle + `; xwd -silent -root | convert xwd:- "$0"`
	s.run("sh", "-c", script, filepath.Join(folder, name+".png"))
}
