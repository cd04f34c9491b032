package disk

import (
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// ErrLocked means that another holds the lock.
const ErrLocked = windows.ERROR_LOCK_VIOLATION

// Lock holds a lock until the file is closed or the process dies. It does not wait.
func Lock(file *os.File) error {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	return windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, new(windows.Overlapped))
}

// closeAround closes first, as an open file cannot be moved or removed.
func closeAround(file *os.File, change func() error) error {
	file.Close()
	return change()
}

// inheritOwner has nothing to do, as a file has the rights that its folder gives.
func inheritOwner(*os.File, fs.FileInfo) bool { return true }
