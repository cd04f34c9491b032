package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWriteFileLeavesNoDraft(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, data := range []string{"the longer first", "second"} {
		if err := WriteFile("out", []byte(data)); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile("out"); string(got) != data {
			t.Errorf("got %q, want %q", got, data)
		}
	}
	if err := os.Mkdir("folder", 0o777); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"folder", "missing/out"} {
		if err := WriteFile(path, []byte("lost")); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") {
			t.Errorf("%s: got %v", path, err)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("the folder holds %v, want only folder and out", entries)
	}
}

func TestAFailedFileLeavesTheOldOne(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "paths.csv")
	if err := WriteFile(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		fmt.Fprint(w, "half")
		return context.Canceled
	})
	left, _ := os.ReadDir(folder)
	if data, _ := os.ReadFile(path); !errors.Is(err, context.Canceled) || string(data) != "old" || len(left) != 1 {
		t.Errorf("%v, with %q in %v", err, data, left)
	}
}
