//go:build linux || darwin || freebsd

package disk

import "golang.org/x/sys/unix"

// FreeSpace is the bytes that this user may still write on a folder's disk.
func FreeSpace(folder string) (bytes float64, known bool) {
	var disk unix.Statfs_t
	err := unix.Statfs(folder, &disk)
	return float64(disk.Bavail) * float64(disk.Bsize), err == nil && disk.Blocks > 0
}
