package main

import (
	"io"
	"os"
	"slices"

	"github.com/montevar/montevar/internal/cli"
)

// warnOfUnusedFormat tells of the typed flags about the files' format that made no difference.
func warnOfUnusedFormat(env *cli.Env) {
	if env.Typed("sheet") && !slices.ContainsFunc(env.InputFiles(), mayBeWorkbook) {
		env.NoEffect("no file is a workbook", "sheet")
	}
	if env.IsOn("log-returns") {
		env.NoEffect("--log-returns says what the files hold", "returns")
	}
}

// mayBeWorkbook is true for a zip or gzip file, and for a pipe, which cannot be read again.
func mayBeWorkbook(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return err == nil && !info.IsDir()
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 2))
	return string(head) == "PK" || string(head) == "\x1f\x8b"
}
