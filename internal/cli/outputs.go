package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/output/disk"
)

// A role is what a command does with a flag's file. It is the value of the tag `file`.
type role string

const (
	roleInput  role = ""
	roleOutput role = "output"
	roleStore  role = "store"
)

// A usedFile is one that the running command reads or writes.
type usedFile struct {
	disk.Target
	flag, path string
	role       role
}

// CheckOutputs refuses, before any work, an output that cannot be written, or that would take the place of an input,
// of a part of the store or of another output. It leaves out the flags that the command will not use.
func (e *Env) CheckOutputs(unused ...string) error {
	files := e.usedFiles(unused)
	idle := e.idleInputs()
	for i, out := range slices.Backward(files) {
		if out.role != roleOutput {
			continue
		}
		if err := out.checkAgainst(slices.Concat(files[:i], files[i+1:], idle)); err != nil {
			return diag.BadInput(fmt.Errorf("--%s: %w", out.flag, err))
		}
		if out.joinsPrices(files) {
			const later = "%s would be read as prices the next time; put it in another folder"
			if out.flag == "export" {
				return diag.BadInput(fmt.Errorf("--export: "+later, out.path))
			}
			e.warn(diag.Warnf(diag.OutputAmongPrices, later, out.path))
		}
		if err := disk.CheckWritable(out.path); err != nil {
			return diag.BadInput(fmt.Errorf("--%s: %w", out.flag, err))
		}
	}
	return diag.BadInput(checkRedirections(files))
}

// usedFiles lists a folder of inputs, and each of its files.
func (e *Env) usedFiles(unused []string) (files []usedFile) {
	for _, flag := range e.line.Flags() {
		if !namesFile(flag) || slices.Contains(unused, flag.Name) {
			continue
		}
		paths, role := spell(flag.Target), role(flag.Tag.Get("file"))
		if flag.Name == "config" {
			paths = []string{configPath(e.line)}
		}
		for _, path := range slices.DeleteFunc(paths, func(path string) bool { return path == "" }) {
			file := usedFile{disk.Locate(path), flag.Name, path, role}
			files = append(files, file)
			if role == roleInput && file.Present != nil && file.Present.IsDir() {
				inside, _ := market.Files(path)
				for _, path := range inside {
					files = append(files, usedFile{disk.Locate(path), flag.Name, path, role})
				}
			}
		}
	}
	return files
}

// idleInputs are the user's files that this run does not read: those that a later flag replaced, and the config file's for other commands.
// A model file or forecasts are left out, as one command writes what another reads.
func (e *Env) idleInputs() (files []usedFile) {
	for _, name := range []string{"prices", "portfolio", "limits", "scenarios"} {
		paths := e.config.paths(name)
		if i := slices.IndexFunc(e.line.Flags(), func(flag *kong.Flag) bool { return flag.Name == name }); i >= 0 {
			if typed, ok := e.line.Flags()[i].Mapper.(*recorder); ok {
				paths = append(paths, typed.values...)
			}
		}
		for _, path := range paths {
			if target := disk.Locate(path); target.Present != nil {
				files = append(files, usedFile{target, name, path, roleInput})
			}
		}
	}
	return files
}

// isKept is false for what holds nothing to lose, such as a pipe or /dev/null.
func (f usedFile) isKept() bool { return f.Present == nil || f.Present.Mode().IsRegular() }

func (f usedFile) checkAgainst(others []usedFile) error {
	if !f.isKept() {
		return nil
	}
	for _, other := range others {
		switch {
		case other.role == roleInput && f.Is(other.Target):
			return fmt.Errorf("%s is an input, and would be lost: it is the file of --%s too; name another file", f.path, other.flag)
		case other.role == roleOutput && f.Is(other.Target) && (!f.Stream || !other.Stream):
			return fmt.Errorf("%s is the file of --%s too; name another file", f.path, other.flag)
		case other.role == roleStore && f.belongsTo(other):
			return fmt.Errorf("%s belongs to the --%s; name another file", f.path, other.flag)
		}
	}
	return nil
}

// joinsPrices tells whether the file is a table in a folder of prices.
func (f usedFile) joinsPrices(others []usedFile) bool {
	folder, isTable := f.Folder(), slices.Contains([]string{".csv", ".parquet"}, strings.ToLower(filepath.Ext(f.Path)))
	return f.isKept() && isTable && slices.ContainsFunc(others, func(other usedFile) bool { return other.flag == "prices" && folder.Is(other.Target) })
}

// belongsTo tells whether a store needs the file's place. Other files may lie in its folder.
func (f usedFile) belongsTo(store usedFile) bool {
	return store.Within(f.Target) || slices.ContainsFunc(cluster.StoreEntries, func(name string) bool {
		return f.Within(disk.Locate(filepath.Join(store.Path, name)))
	})
}

// checkRedirections refuses a flag's file that the shell has given to stdout or stderr.
func checkRedirections(files []usedFile) error {
	for i, stream := range []*os.File{os.Stdout, os.Stderr} {
		info, err := stream.Stat()
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		for _, f := range files {
			if os.SameFile(info, f.Present) && !f.Stream {
				return fmt.Errorf("--%s: %s is the file of %s too; redirect that to another file", f.flag, f.path, []string{"stdout", "stderr"}[i])
			}
		}
	}
	return nil
}
