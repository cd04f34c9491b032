package export

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// CheckRoom refuses a file of that many bytes if its disk cannot hold it. A file that
// it replaces frees nothing, as that stays until the new one is whole.
func CheckRoom(path string, size float64) error {
	// A disk that gives no figure gets the benefit of the doubt.
	if free, known := freeSpace(filepath.Dir(path)); known && size > free {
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

// WriteFile streams a file whole or not at all: write fills a new file beside path,
// which takes its name once it is on the disk.
func WriteFile(path string, write func(io.Writer) error) error {
	draft := filepath.Join(filepath.Dir(path), ".montevar-"+rand.Text())
	f, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		defer os.Remove(draft)
		if err = write(f); err == nil {
			err = f.Sync()
		}
		err = errors.Join(err, f.Close())
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == draft {
		return pathErr.Err // the draft's name means nothing to the user
	}
	return err
}
