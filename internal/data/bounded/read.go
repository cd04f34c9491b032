// Package bounded reads inputs within stated limits, so that a wrong file
// is refused at once and cannot take all memory.
package bounded

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MB is the unit of the limits on size.
const MB = 1 << 20

// ReadFile is os.ReadFile for a file, pipe or device of at most limit bytes, a whole number of MB.
// An error is an [fs.PathError], and so names the file.
func ReadFile(path string, limit int64) ([]byte, error) {
	r, err := Open(path, limit)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return r.readAll()
}

// A Reader fails once its file has passed a limit.
type Reader struct {
	file       *os.File
	ahead      []byte // read from the file, but not yet given out
	path       string
	size       int64 // 0 for a pipe or a device
	limit, got int64
}

// Open refuses a file above the limit without reading it. A pipe or a device is refused by Read, once it has given more.
func Open(path string, limit int64) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{file: file, path: path, limit: limit}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		r.size = info.Size()
	}
	if r.size > limit {
		file.Close()
		return nil, r.tooLarge()
	}
	return r, nil
}

func (r *Reader) Read(p []byte) (int, error) {
	if len(r.ahead) > 0 {
		n := copy(p, r.ahead)
		r.ahead = r.ahead[n:]
		return n, nil
	}
	n, err := r.file.Read(p)
	if r.got += int64(n); r.got > r.limit {
		return 0, r.tooLarge()
	}
	return n, err
}

// Close closes the file.
func (r *Reader) Close() error { return r.file.Close() }

func (r *Reader) readAll() ([]byte, error) {
	if r.size == 0 {
		return ReadAll(r)
	}
	data := bytes.NewBuffer(make([]byte, 0, r.size+bytes.MinRead))
	_, err := data.ReadFrom(r)
	return data.Bytes(), err
}

// ReadAll is io.ReadAll for a reader that fails at a limit: until its end, it takes little more memory than it has read.
func ReadAll(r io.Reader) ([]byte, error) {
	var pieces [][]byte
	for {
		piece := bytes.NewBuffer(make([]byte, 0, MB+bytes.MinRead))
		n, err := piece.ReadFrom(io.LimitReader(r, MB))
		if err != nil {
			return nil, err
		}
		if pieces = append(pieces, piece.Bytes()); n < MB {
			return bytes.Join(pieces, nil), nil
		}
	}
}

func (r *Reader) tooLarge() error {
	return &fs.PathError{Op: "read", Path: r.path, Err: fmt.Errorf("it is larger than the limit of %d MB; check that this is the right file", r.limit/MB)}
}
