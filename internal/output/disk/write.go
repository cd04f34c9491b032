package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// WriteFile is [Write] for bytes that are at hand.
func WriteFile(path string, data []byte) error {
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// Write writes a file of any size whole or not at all: fill writes a draft beside the path's [Target], which
// takes its name and its mode once it is on the disk. A stream is written in place. The caller names path in an error.
func Write(path string, fill func(io.Writer) error) error {
	t := Locate(path)
	if t.Stream {
		return writeStream(path, t.Present, fill)
	}
	d, err := newDraft(t)
	if err != nil {
		return withoutPath(err)
	}
	defer d.discard()
	if err := fill(nameless{d.file}); err != nil {
		return err
	}
	return withoutPath(d.publish())
}

func writeStream(path string, stream fs.FileInfo, fill func(io.Writer) error) error {
	for _, own := range []*os.File{os.Stdout, os.Stderr} { // opened again, a file would have two positions
		if info, err := own.Stat(); err == nil && os.SameFile(info, stream) {
			return fill(nameless{own})
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return withoutPath(err)
	}
	return errors.Join(fill(nameless{file}), file.Close())
}

// nameless keeps a file's name out of its errors, as a draft's means nothing to the user.
type nameless struct{ file *os.File }

func (w nameless) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	return n, withoutPath(err)
}

func withoutPath(err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return cause
	}
	return err
}
