// Package disk writes files whole or not at all, and knows where a path leads.
package disk

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

const maxLinks = 40 // as in Linux

// descriptors matches the folders in which a process finds its open files, such as stdout.
var descriptors = regexp.MustCompile(`^/(dev|proc/.+)/fd$`)

// A Target is where a path leads.
type Target struct {
	// Path is absolute, and passes through no link, as far as its folders exist.
	Path string
	// Present is nil if nothing is there yet.
	Present fs.FileInfo
	// Stream is true for a pipe, a device such as /dev/null, or an open file such as /dev/stdout, which are written in place.
	Stream bool
}

// Locate follows a path's links, even to a file that is not there yet.
func Locate(path string) Target {
	var t Target
	if info, err := os.Stat(path); err == nil {
		t.Present, t.Stream = info, info.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice) != 0
	}
	for range maxLinks {
		folder, name := filepath.Split(path) // Dir and Abs would shorten link/.. wrongly
		folder = realFolder(folder)
		t.Path = filepath.Join(folder, name)
		if descriptors.MatchString(folder) {
			t.Stream = true
			break
		}
		link, err := os.Readlink(t.Path)
		if err != nil {
			break
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link
		}
	}
	return t
}

func realFolder(folder string) string {
	if here, err := os.Getwd(); err == nil && !filepath.IsAbs(folder) && runtime.GOOS != "windows" {
		folder = here + "/" + folder // here may pass through a link too
	}
	resolved, _ := filepath.EvalSymlinks(folder)
	whole, _ := filepath.Abs(cmp.Or(resolved, folder))
	return cmp.Or(whole, folder)
}

// Folder is the one that holds the target.
func (t Target) Folder() Target { return Locate(filepath.Dir(t.Path)) }

// Is tells whether two targets are one file, or will be once it is written.
func (t Target) Is(other Target) bool {
	if t.Present != nil || other.Present != nil {
		return os.SameFile(t.Present, other.Present)
	}
	a, b := filepath.Base(t.Path), filepath.Base(other.Path)
	ignoresCase := runtime.GOOS == "windows" || runtime.GOOS == "darwin"
	return t.Path == other.Path || (a == b || ignoresCase && strings.EqualFold(a, b)) && t.Folder().Is(other.Folder())
}

// Within tells whether the target is another, or lies anywhere below it.
func (t Target) Within(other Target) bool {
	return t.Is(other) || filepath.Dir(t.Path) != t.Path && t.Folder().Within(other)
}

// CheckWritable refuses a path that [Write] could not take. A file's folder must take a draft.
func CheckWritable(path string) error {
	t := Locate(path)
	switch folder := t.Folder().Present; {
	case t.Stream && t.Present != nil:
		return nil
	case folder == nil || !folder.IsDir():
		return fmt.Errorf("there is no folder %s; make it first", t.folderAsNamedBy(path))
	case t.Present != nil && !t.Present.Mode().IsRegular():
		return fmt.Errorf("%s is a folder or a device; name a file", path)
	}
	if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s cannot be written: %w; name another file", path, errors.Unwrap(err))
	}
	d, err := newDraft(t)
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w; choose another folder", path, withoutPath(err))
	}
	d.discard()
	return nil
}

// folderAsNamedBy spells the target's folder as path does, unless that is a link.
func (t Target) folderAsNamedBy(path string) string {
	if _, err := os.Readlink(path); err == nil {
		return filepath.Dir(t.Path)
	}
	return filepath.Dir(path)
}
