package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"
)

const sumsName = "SHA256SUMS"

// A file has no owner or time of its own, so that archives do not depend on who made them, or when.
type file struct {
	name string // with slashes
	mode fs.FileMode
	data []byte
}

func byName(files []file) []file {
	return slices.SortedFunc(slices.Values(files), func(a, b file) int { return strings.Compare(a.name, b.name) })
}

// pack makes NAME.tar.gz or NAME.zip, which unpacks into the folder NAME.
func pack(name string, zipped bool, modified time.Time, files []file) (file, error) {
	files = byName(files)
	for i := range files {
		files[i].name = name + "/" + files[i].name
	}
	extension, write := ".tar.gz", writeTarGz
	if zipped {
		extension, write = ".zip", writeZip
	}
	var b bytes.Buffer
	err := write(&b, modified, files)
	return file{name + extension, 0o644, b.Bytes()}, err
}

func writeTarGz(w io.Writer, modified time.Time, files []file) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, f := range files {
		if err := archive.WriteHeader(&tar.Header{Name: f.name, Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: modified}); err != nil {
			return err
		}
		if _, err := archive.Write(f.data); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, modified time.Time, files []file) error {
	archive := zip.NewWriter(w)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: modified}
		header.SetMode(f.mode)
		entry, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.data); err != nil {
			return err
		}
	}
	return archive.Close()
}

// checksums lists the files as sha256sum does.
func checksums(files []file) file {
	var list []byte
	for _, f := range byName(files) {
		list = fmt.Appendf(list, "%x  %s\n", sha256.Sum256(f.data), f.name)
	}
	return file{sumsName, 0o644, list}
}
