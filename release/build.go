package main

import (
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// programs is the pattern of the packages that are released.
const programs = "./cmd/..."

type platform struct{ os, arch string }

func (p platform) String() string { return p.os + "/" + p.arch }

func parsePlatforms(names []string) ([]platform, error) {
	known, err := output(".", nil, "go", "tool", "dist", "list")
	if err != nil {
		return nil, err
	}
	var platforms []platform
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if !slices.Contains(strings.Fields(known), name) {
			return nil, fmt.Errorf("-platforms: %q is unknown; write OS/ARCH, as in linux/amd64", name)
		}
		system, arch, _ := strings.Cut(name, "/")
		platforms = append(platforms, platform{system, arch})
	}
	return platforms, nil
}

// env overrides the builder's own settings. The binary is static, and runs on the oldest processors.
func (p platform) env() []string {
	return []string{"GOOS=" + p.os, "GOARCH=" + p.arch, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0", "GOWORK=off", "GOFLAGS=-mod=readonly"}
}

// archive builds the programs into the folder bin, and packs them with the manual and the licences.
func (s source) archive(p platform, bin string) (file, error) {
	_, err := output(s.dir, p.env(), "go", "build", "-trimpath", "-buildvcs=true", "-ldflags=-s -w", "-o", bin+string(filepath.Separator), programs)
	if err != nil {
		return file{}, err
	}
	binaries, err := readFiles(bin, 0o755, ".")
	if err != nil {
		return file{}, err
	}
	info, err := buildinfo.ReadFile(filepath.Join(bin, binaries[0].name))
	if err != nil {
		return file{}, err
	}
	if s.version != "" && info.Main.Version != s.version {
		return file{}, fmt.Errorf("-version %s is not one that Go takes: it stamped %s", s.version, info.Main.Version)
	}
	manual, err := readFiles(s.dir, 0o644, "LICENSE", "README.md", "docs")
	if err != nil {
		return file{}, err
	}
	notices, err := s.notices(p)
	if err != nil {
		return file{}, err
	}
	name := fmt.Sprintf("montevar_%s_%s_%s", info.Main.Version, p.os, p.arch)
	return pack(name, p.os == "windows", s.time, slices.Concat(binaries, manual, []file{notices}))
}

// readFiles reads some files, or whole folders, of dir.
func readFiles(dir string, mode fs.FileMode, names ...string) (files []file, err error) {
	tree := os.DirFS(dir)
	for _, root := range names {
		err := fs.WalkDir(tree, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := fs.ReadFile(tree, name)
			files = append(files, file{name, mode, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}
