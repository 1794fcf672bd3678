package ui

import (
	"cmp"
	"errors"
	"os"
	"runtime"

	"github.com/go-gl/glfw/v3.3/glfw"

	"alcance/internal/guard"
	"alcance/text"
)

// checkScreen makes a hidden window as Fyne will make its own, and says what to do if that fails. Fyne would only log
// it and quit.
func checkScreen() error {
	if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" {
		return errors.New("there is no display to open a window on; alcance-cli plans without one")
	}
	err := guard.Call(func() error { // GLFW's binding panics at some failures
		if err := glfw.Init(); err != nil {
			return err
		}
		defer glfw.DefaultWindowHints()
		glfw.WindowHint(glfw.Visible, glfw.False)
		glfw.WindowHint(glfw.ContextVersionMajor, 2)
		glfw.WindowHint(glfw.ContextVersionMinor, 1)
		trial, err := glfw.CreateWindow(1, 1, "", nil, nil)
		if trial == nil {
			return cmp.Or(err, errors.New("PlatformError"))
		}
		trial.Destroy()
		return nil
	})
	if err == nil {
		return nil
	}
	cause := err.Error()
	if fault, ok := errors.AsType[*guard.Panic](err); ok {
		cause = fault.Cause
	}
	return text.New("%s\n\n%s\n\n%s\n\n(%s)",
		text.New("Alcance cannot open its window, because this computer does not offer OpenGL 2.1."),
		text.New("Install the latest graphics driver from the maker of the computer or of its graphics card. "+
			"In a virtual machine, turn on 3D acceleration. Over a remote desktop, try at the computer itself."),
		text.New("The command line, alcance-cli, makes and exports the same plans without OpenGL."), cause)
}

// withNative calls use with GLFW's own window, unless the driver has none.
func (w *window) withNative(use func(*glfw.Window)) {
	if native, ok := w.Window.(interface{ RunWithContext(func()) }); ok {
		native.RunWithContext(func() { use(glfw.GetCurrentContext()) })
	}
}

// fitScreen maximises a window that is larger than the screen has room for, as on a laptop that scales by 150%.
func fitScreen(native *glfw.Window) {
	monitor := glfw.GetPrimaryMonitor()
	if monitor == nil {
		return
	}
	_, _, roomWidth, roomHeight := monitor.GetWorkarea()
	width, height := native.GetSize()
	left, top, right, bottom := native.GetFrameSize()
	if left+width+right > roomWidth || top+height+bottom > roomHeight {
		native.Maximize()
	}
}
