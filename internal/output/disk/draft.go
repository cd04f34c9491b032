package disk

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// A draft is a hidden file that will take a target's place. It is locked while its
// process lives, so one that is not locked was left by a process that was killed.
type draft struct {
	file   *os.File
	target Target
}

// openDrafts has this process's drafts as keys.
var openDrafts sync.Map

// DiscardDrafts is for a process that exits without waiting for its writes.
func DiscardDrafts() {
	for d := range openDrafts.Range {
		d.(*draft).discard()
	}
}

// newDraft first removes the target's abandoned drafts.
func newDraft(t Target) (*draft, error) {
	folder, name := filepath.Split(t.Path)
	prefix := fmt.Sprintf(".montevar-%.4x-", sha256.Sum256([]byte(name)))
	removeAbandoned(folder, prefix)
	mode := fs.FileMode(0o666)
	if t.Present != nil {
		mode = t.Present.Mode().Perm() & 0o600 // no more until it has the old file's group
	}
	for {
		file, err := os.OpenFile(folder+prefix+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		if err != nil {
			return nil, err
		}
		d := &draft{file, t}
		openDrafts.Store(d, nil)
		taken := errors.Is(Lock(file), ErrLocked) // on a disk without locks, no draft counts as abandoned
		if _, err := os.Stat(file.Name()); !taken && !errors.Is(err, fs.ErrNotExist) {
			return d, nil
		}
		d.discard() // another process took it for abandoned, just before it was locked
	}
}

func removeAbandoned(folder, prefix string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) || !entry.Type().IsRegular() {
			continue
		}
		if file, err := os.Open(folder + entry.Name()); err == nil {
			if Lock(file) == nil {
				(&draft{file: file}).discard()
			}
			file.Close()
		}
	}
}

func (d *draft) publish() error {
	if old, err := os.Stat(d.target.Path); err == nil {
		mode := old.Mode().Perm()
		if !inheritOwner(d.file, old) {
			mode &^= 0o070 &^ (mode << 3) // another group gets no more than everyone has
		}
		_ = d.file.Chmod(mode) // some disks have no modes
	}
	if err := d.file.Sync(); err != nil {
		return err
	}
	return closeAround(d.file, func() error { return os.Rename(d.file.Name(), d.target.Path) })
}

// discard does nothing to a draft that is published.
func (d *draft) discard() {
	_ = closeAround(d.file, func() error { return os.Remove(d.file.Name()) })
	openDrafts.Delete(d)
}
