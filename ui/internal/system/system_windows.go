package system

import (
	"os"

	"golang.org/x/sys/windows"
)

// printToParentConsole borrows the console only for as long as it writes, since closing a console ends its programs.
func printToParentConsole(words string) error {
	const parentProcess = ^uint32(0)
	kernel := windows.NewLazySystemDLL("kernel32.dll")
	attached, _, err := kernel.NewProc("AttachConsole").Call(uintptr(parentProcess))
	if attached == 0 {
		return err
	}
	defer kernel.NewProc("FreeConsole").Call() //nolint:errcheck // the words are written by then
	console, err := os.OpenFile("CONOUT$", os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer console.Close()
	_, err = console.WriteString("\n" + words) // the shell has not waited, and has written its prompt
	return err
}

func messageBox(words string, isError bool) {
	style := uint32(windows.MB_ICONINFORMATION)
	if isError {
		style = windows.MB_ICONERROR
	}
	body, err := windows.UTF16PtrFromString(words)
	if err != nil {
		body = windows.StringToUTF16Ptr(err.Error())
	}
	// There is no way left to tell of a failure.
	_, _ = windows.MessageBox(0, body, windows.StringToUTF16Ptr("Alcance"), style|windows.MB_SETFOREGROUND)
}

// DisplayLanguage returns the language of Windows's own menus, such as pt-BR, or nothing if it cannot be told.
func DisplayLanguage() string {
	languages, err := windows.GetUserPreferredUILanguages(windows.MUI_LANGUAGE_NAME)
	if err != nil || len(languages) == 0 {
		return ""
	}
	return languages[0]
}
