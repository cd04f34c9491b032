package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

var committed = time.Date(2024, 3, 1, 12, 30, 0, 0, time.UTC)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// unpack reads an archive back, and gives the distinct times of its files.
func unpack(t *testing.T, archive file) (files []file, times []int64) {
	add := func(name string, info fs.FileInfo, r io.Reader) {
		data, err := io.ReadAll(r)
		check(t, err)
		files, times = append(files, file{name, info.Mode(), data}), slices.Compact(append(times, info.ModTime().Unix()))
	}
	if strings.HasSuffix(archive.name, ".zip") {
		r, err := zip.NewReader(bytes.NewReader(archive.data), int64(len(archive.data)))
		check(t, err)
		for _, f := range r.File {
			entry, err := f.Open()
			check(t, err)
			add(f.Name, f.FileInfo(), entry)
		}
		return files, times
	}
	plain, err := gzip.NewReader(bytes.NewReader(archive.data))
	check(t, err)
	for r := tar.NewReader(plain); ; {
		header, err := r.Next()
		if errors.Is(err, io.EOF) {
			return files, times
		}
		check(t, err)
		add(header.Name, header.FileInfo(), r)
	}
}

func TestArchivesKeepNamesModesAndBytes(t *testing.T) {
	program, page := file{"worker", 0o755, []byte("\x00\r\n")}, file{"docs/a.md", 0o644, []byte("# A\n")}
	want := []file{{"m/docs/a.md", 0o644, page.data}, {"m/worker", 0o755, program.data}}
	for name, zipped := range map[string]bool{"m.tar.gz": false, "m.zip": true} {
		archive, err := pack("m", zipped, committed, []file{program, page})
		check(t, err)
		files, times := unpack(t, archive)
		if archive.name != name || !reflect.DeepEqual(files, want) || !slices.Equal(times, []int64{committed.Unix()}) {
			t.Errorf("%s: %s holds %v, of the times %v", name, archive.name, files, times)
		}
		again, err := pack("m", zipped, committed, []file{page, program})
		check(t, err)
		if !bytes.Equal(archive.data, again.data) {
			t.Errorf("%s depends on the order of its files", name)
		}
	}
}

// The hashes are the published ones of "abc" (FIPS 180) and of nothing.
func TestChecksums(t *testing.T) {
	const want = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad  a.zip\n" +
		"e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855  b.tar.gz\n"
	if got := checksums([]file{{name: "b.tar.gz"}, {name: "a.zip", data: []byte("abc")}}); string(got.data) != want {
		t.Errorf("got\n%s", got.data)
	}
}

func TestNoticesCoverWhatIsLinked(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"LICENSE", "NOTICE.txt", "THIRD_PARTY_LICENSES/Sun", "license.go", "a/LICENSE.md", "a/b/b.go", "unused/LICENSE"} {
		path := filepath.Join(dir, name)
		check(t, os.MkdirAll(filepath.Dir(path), 0o777))
		check(t, os.WriteFile(path, []byte("<"+name+">"), 0o666))
	}
	notices, err := joinNotices(map[string]module{"m v1": {dir, []string{"a/b", "a"}}})
	check(t, err)
	got := regexp.MustCompile(`<.*>`).FindAllString(string(notices.data), -1)
	if want := []string{"<LICENSE>", "<NOTICE.txt>", "<THIRD_PARTY_LICENSES/Sun>", "<a/LICENSE.md>"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, err := joinNotices(map[string]module{"bare v1": {t.TempDir(), []string{"."}}}); err == nil {
		t.Error("a module without a licence was accepted")
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	for _, c := range []struct{ platform, version, want string }{
		{"linux", "", `"linux" is unknown`},
		{"linux/amd64", "1.2", `-version "1.2"`},
		{"linux/amd64", "v2.0.0", `-version "v2.0.0"`},
	} {
		if _, err := release([]string{c.platform}, c.version, t.TempDir()); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
