// Release builds the last commit into an archive for each platform, and lists their checksums:
//
//	go run ./release [-platforms linux/amd64,darwin/arm64] [-version v1.2.0] [-out dist]
//
// One commit, version and Go release give the same bytes on any machine.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	platforms := flag.String("platforms", "linux/amd64,linux/arm64,darwin/arm64,windows/amd64", "a `list` of OS/ARCH")
	version := flag.String("version", "", "the `version`, as v1.2.0 (default: the commit's tag, or else its date and hash)")
	out := flag.String("out", "dist", "the `folder` for the archives and "+sumsName)
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q; see -help", flag.Arg(0))
	}
	if _, err := release(strings.Split(*platforms, ","), *version, *out); err != nil {
		log.Fatal(err)
	}
}

// release returns the paths of the archives. It writes none until all are built.
func release(platforms []string, version, out string) ([]string, error) {
	targets, err := parsePlatforms(platforms)
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "montevar-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	src, err := checkOut(filepath.Join(scratch, "src"), version)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return nil, err
	}
	var archives []file
	for _, target := range targets {
		log.Printf("building %s", target)
		archive, err := src.archive(target, filepath.Join(scratch, target.os+"_"+target.arch))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", target, err)
		}
		archives = append(archives, archive)
	}
	var paths []string
	for _, f := range append(archives, checksums(archives)) {
		path := filepath.Join(out, f.name)
		if err := os.WriteFile(path, f.data, 0o666); err != nil {
			return nil, err
		}
		log.Printf("wrote %s", path)
		paths = append(paths, path)
	}
	return paths[:len(archives)], nil
}
