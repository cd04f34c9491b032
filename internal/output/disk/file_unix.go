//go:build unix

package disk

import (
	"io/fs"
	"os"
	"syscall"
)

// ErrLocked means that another holds the lock.
const ErrLocked = syscall.EWOULDBLOCK

// Lock holds a lock until the file is closed or the process dies. It does not wait.
func Lock(file *os.File) error { return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) }

// closeAround moves or removes a file while its lock still holds.
func closeAround(file *os.File, change func() error) error {
	defer file.Close()
	return change()
}

// inheritOwner gives a file the owner and the group of another, as far as it may. It tells whether the group is the same.
func inheritOwner(file *os.File, old fs.FileInfo) bool {
	owner := old.Sys().(*syscall.Stat_t)
	return file.Chown(int(owner.Uid), int(owner.Gid)) == nil || file.Chown(-1, int(owner.Gid)) == nil
}
