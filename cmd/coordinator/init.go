package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/montevar/montevar/examples"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/data/bounded"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/disk"
)

type initCommand struct {
	Dir string `arg:"" optional:"" default:"." help:"The folder, made if it is missing."`
}

func (*initCommand) Help() string {
	return `The prices are synthetic. A file that is there already is never changed.

Example:

	coordinator init sample`
}

func (c *initCommand) Run(env *cli.Env) error {
	env.NoEffect("init takes no settings", "config")
	missing, err := c.missingFiles()
	if err != nil {
		return diag.BadInput(err)
	}
	if err := os.MkdirAll(c.Dir, 0o777); err != nil {
		return err
	}
	for _, file := range missing {
		if err := disk.WriteFile(file.path, file.data); err != nil {
			return err
		}
		fmt.Fprintln(env.Stdout, "Wrote", format.Plain(file.path))
	}
	if len(missing) == 0 {
		fmt.Fprintln(env.Stdout, "The sample is there already.")
	}
	config := format.ShellWord(filepath.Join(c.Dir, "montevar.yaml"))
	_, err = fmt.Fprintf(env.Stdout, "\nNext:\n\n  coordinator simulate --config %s\n", format.Plain(config))
	return err
}

type sampleFile struct {
	path string
	data []byte
}

// missingFiles returns the sample's files that the folder lacks. One that differs is an error.
func (c *initCommand) missingFiles() ([]sampleFile, error) {
	entries, err := examples.Files.ReadDir(".")
	if err != nil {
		return nil, err
	}
	var missing []sampleFile
	for _, entry := range entries {
		data, err := examples.Files.ReadFile(entry.Name())
		if err != nil {
			return nil, err
		}
		path := filepath.Join(c.Dir, entry.Name())
		switch present, err := bounded.ReadFile(path, 64*bounded.MB); {
		case errors.Is(err, fs.ErrNotExist):
			missing = append(missing, sampleFile{path, data})
		case err != nil:
			return nil, err
		case !bytes.Equal(present, data):
			return nil, fmt.Errorf("%s differs from the sample's, so nothing was written; name a new folder, as in: coordinator init DIR", path)
		}
	}
	return missing, nil
}
