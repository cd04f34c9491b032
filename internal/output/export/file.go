package export

import (
	"fmt"
	"path/filepath"

	"github.com/montevar/montevar/internal/output/disk"
)

// CheckRoom refuses a file of that many bytes if its disk cannot hold it. Replacing a file frees no space,
// since the old one stays until the new one is complete.
func CheckRoom(path string, size float64) error {
	target := disk.Locate(path)
	// A disk whose free space is unknown is assumed to have room.
	if free, known := disk.FreeSpace(filepath.Dir(target.Path)); known && !target.Stream && size > free {
		return fmt.Errorf("%s would take about %s, and its disk has %s free", path, Bytes(size), Bytes(free))
	}
	return nil
}

// Bytes writes a size as 850 B, 12.3 kB or 4.5 GB.
func Bytes(size float64) string {
	if size < 1e3 {
		return fmt.Sprintf("%.0f B", size)
	}
	prefixes := "kMGTPE"
	for size /= 1e3; size >= 1e3 && len(prefixes) > 1; size /= 1e3 {
		prefixes = prefixes[1:]
	}
	return fmt.Sprintf("%.1f %cB", size, prefixes[0])
}
