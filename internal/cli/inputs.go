package cli

import (
	"crypto/sha256"
	"io"
	"os"
	"reflect"

	"github.com/montevar/montevar/internal/data/bounded"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/table"
)

// An inputFlag can change a command's result. Every flag is one, unless it or its group has the tag `input:"no"`.
type inputFlag struct {
	name  string
	value reflect.Value
	file  bool
}

// inputFlags are those of the running command.
func (e *Env) inputFlags() []inputFlag { return inputFlagsOf(e.line.Selected().Target) }

func inputFlagsOf(group reflect.Value) (flags []inputFlag) {
	for field, value := range group.Fields() {
		_, file := field.Tag.Lookup("file")
		switch {
		case field.Tag.Get("input") == "no":
		case field.Anonymous:
			flags = append(flags, inputFlagsOf(value)...)
		default:
			flags = append(flags, inputFlag{flagName(field), value, file})
		}
	}
	return flags
}

// InputFiles are the paths of all that the running command's flags give it to read.
func (e *Env) InputFiles() (paths []string) {
	for _, file := range e.usedFiles(nil) {
		if file.role == roleInput {
			paths = append(paths, file.path)
		}
	}
	return paths
}

// A fileHash is the SHA-256 of an input file.
type fileHash struct {
	path string
	sum  []byte // nil for a pipe, which can be read only once
}

// hashFiles hashes a file, or a folder's price files. It leaves out what cannot
// be read or is too large, which the command will refuse or have no use for.
func hashFiles(fileOrFolder string) (hashes []fileHash) {
	paths, _ := market.Files(fileOrFolder)
	for _, path := range paths {
		if sum, err := hashFile(path); err == nil {
			hashes = append(hashes, fileHash{path, sum})
		}
	}
	return hashes
}

func hashFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, err
	}
	file, err := bounded.Open(path, table.MaxBytes)
	if err != nil { // only a model file may be larger
		file, err = bounded.OpenJSON(path)
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hash.Sum(nil), err
}
