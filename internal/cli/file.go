package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile writes a file whole or not at all: data goes to a new file beside
// path, which takes its name once it is on the disk.
func WriteFile(path string, data []byte) error {
	draft := filepath.Join(filepath.Dir(path), ".montevar-"+rand.Text())
	f, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		defer os.Remove(draft)
		_, err = f.Write(data)
		err = errors.Join(err, f.Sync(), f.Close())
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // the draft's name means nothing to the user
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// CheckOutput refuses a path that WriteFile could not take, or that is one of the inputs.
func CheckOutput(path string, inputs []string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("there is no folder %s; make it first", filepath.Dir(path))
	}
	present, err := os.Stat(path)
	if err == nil && !present.Mode().IsRegular() {
		return fmt.Errorf("%s is a folder or a device; name a file", path)
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, present) {
			return fmt.Errorf("%s is an input, and would be lost; name another file", path)
		}
	}
	return nil
}
