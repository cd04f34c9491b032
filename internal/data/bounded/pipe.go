package bounded

import (
	"fmt"
	"io/fs"
	"os"
	"time"
)

// writerWait is how long a named pipe may be without a writer. One that has a writer may stay silent for any time.
var writerWait = 3 * time.Second

// OpenFile is os.Open, but it gives up on a named pipe that nothing writes to.
func OpenFile(path string) (*os.File, error) {
	if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		return os.Open(path)
	}
	var (
		file           *os.File
		err            error
		opened, gaveUp = make(chan struct{}), make(chan struct{})
	)
	go func() { // nothing can interrupt an open, so it may outlive the call
		file, err = os.Open(path)
		select {
		case opened <- struct{}{}:
		case <-gaveUp:
			file.Close()
		}
	}()
	select {
	case <-opened:
		return file, err
	case <-time.After(writerWait):
		close(gaveUp)
		return nil, &fs.PathError{Op: "open", Path: path, Err: fmt.Errorf("no program opened this pipe for writing within the limit of %s; start that program first", writerWait)}
	}
}
