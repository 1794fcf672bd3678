package system

import (
	"os"
	"path/filepath"
	"runtime/debug"
)

// RecordCrashes has Go's runtime write to a file in folder what it says of a fault that nothing can catch, such as one
// in a graphics driver. If an earlier run left such an account, it returns the path that this is now kept at.
func RecordCrashes(folder string) (earlier string) {
	pending, kept := filepath.Join(folder, "crash.pending"), filepath.Join(folder, "crash.txt")
	// The file is copied and emptied, since other windows hold it open and Windows would not let it be renamed.
	account, _ := os.ReadFile(pending) // there is none at the first start
	if len(account) > 0 && os.WriteFile(kept, account, 0o600) == nil && os.Truncate(pending, 0) == nil {
		earlier = kept
	}
	_ = os.MkdirAll(folder, 0o700) // a failure shows below
	file, err := os.OpenFile(pending, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err == nil { // the program can do without
		defer file.Close()
		_ = debug.SetCrashOutput(file, debug.CrashOptions{})
	}
	return earlier
}
