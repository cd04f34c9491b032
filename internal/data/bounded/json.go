package bounded

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// The limits on a JSON file. A model of 10,000 factors with a full matrix takes up to 2,500 MB.
const (
	maxJSONBytes = 3072 * MB
	maxPipedJSON = 512 * MB // a pipe's size is known only once it is in memory
)

// sample is how many bytes at either end of a file show what it is.
const sample = 64 << 10

// ReadJSON reads all that [OpenJSON] gives.
func ReadJSON(path string) ([]byte, error) {
	r, err := OpenJSON(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return r.readAll()
}

// OpenJSON is [Open] for a JSON object, in UTF-8 or UTF-16. It refuses a large
// file that is something else by its first or its last bytes, and reads no further.
func OpenJSON(path string) (*Reader, error) {
	limit := int64(maxPipedJSON)
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		limit = maxJSONBytes
	}
	r, err := Open(path, limit)
	if err != nil {
		return nil, err
	}
	r.ahead, err = io.ReadAll(io.LimitReader(r, sample))
	if err == nil && len(r.ahead) == sample && (!startsObject(r.ahead) || r.endsInZeros()) {
		err = &fs.PathError{Op: "read", Path: path, Err: fmt.Errorf("it is not valid JSON of one object, so it is not read up to the limit of %d MB; check that this is the right file", limit/MB)}
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// startsObject looks for a brace and a quote, past white space, a byte order mark and the zeros of UTF-16.
func startsObject(head []byte) bool {
	for _, want := range []byte(`{"`) {
		for len(head) > 0 && bytes.IndexByte([]byte(" \t\r\n\x00\xef\xbb\xbf\xfe\xff"), head[0]) >= 0 {
			head = head[1:]
		}
		if len(head) == 0 || head[0] != want {
			return false
		}
		head = head[1:]
	}
	return true
}

// endsInZeros finds a file that was given its size, but not all its content.
func (r *Reader) endsInZeros() bool {
	var tail [8]byte
	n, _ := r.file.ReadAt(tail[:], r.size-int64(len(tail)))
	return n == len(tail) && tail == [8]byte{}
}
