package mip

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"

	"alcance/internal/lockfile"
)

const lockExtension = ".lock"

// A tether ties a solve's process and folder to this program. The process is in a job, which Windows ends however this
// program does. The folder has a lock, by which the next program to solve knows that it was left behind.
type tether struct{ lock *lockfile.Lock }

var sweepOnce sync.Once

// newTether takes charge of a folder, which need not exist yet.
func newTether(dir string) tether {
	sweepOnce.Do(func() { sweep(filepath.Dir(dir)) })
	lock, _ := lockfile.Acquire(dir + lockExtension) // where it cannot be made, nor can the folder
	return tether{lock}
}

// sweep removes the folders and locks that killed programs left.
func sweep(temporary string) {
	entries, _ := os.ReadDir(temporary) // what cannot be listed cannot be swept
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), folderPrefix) {
			continue
		}
		dir := filepath.Join(temporary, strings.TrimSuffix(entry.Name(), lockExtension))
		if lock, err := lockfile.Acquire(dir + lockExtension); err == nil {
			_ = os.RemoveAll(dir) // what stays is tried again next time
			lock.Release()
		}
	}
}

// run runs CBC to its end, with no window. Windows has no interrupt to send it, so the CBC that comes with Alcance
// interrupts itself when its input closes (packaging/windows). Any other is killed after the grace.
func (tether) run(cmd *exec.Cmd) error {
	input, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	cmd.Env, cmd.Cancel = append(cmd.Environ(), "ALCANCE_STOP_AT_END_OF_INPUT=1"), input.Close
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NO_WINDOW}
	job, err := newJob()
	if err != nil {
		return cmd.Run()
	}
	defer windows.CloseHandle(job)
	if err := cmd.Start(); err != nil {
		return err
	}
	// Should it not join the job, its input still closes when this program ends.
	_ = cmd.Process.WithHandle(func(process uintptr) { _ = windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	return cmd.Wait()
}

// newJob returns a job whose processes are killed when its handle closes, and crash without a dialog.
func newJob() (windows.Handle, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	limits := windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION{}
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE |
		windows.JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION
	var pinned runtime.Pinner // the call takes its address as a number, which a moving stack would outdate
	pinned.Pin(&limits)
	defer pinned.Unpin()
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		return 0, errors.Join(err, windows.CloseHandle(job))
	}
	return job, nil
}

// release gives up the lock. The caller has removed the folder.
func (t tether) release() { t.lock.Release() }
