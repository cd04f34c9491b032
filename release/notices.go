package main

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

const noticesName = "THIRD_PARTY_NOTICES.txt"

// A module is other people's code in the binaries.
type module struct {
	dir      string
	packages []string // those that are linked, as folders under dir
}

// notices gathers the licences of Go and of every module that is linked for p.
func (s source) notices(p platform) (file, error) {
	goroot, err := output(s.dir, nil, "go", "env", "GOROOT")
	if err != nil {
		return file{}, err
	}
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Version}}\t{{.Dir}}\t{{$.ImportPath}}{{end}}{{end}}"
	list, err := output(s.dir, p.env(), "go", "list", "-deps", "-f", format, programs)
	if err != nil {
		return file{}, err
	}
	modules := map[string]module{"Go": {goroot, []string{"."}}}
	for line := range strings.SplitSeq(list, "\n") {
		fields := strings.Split(line, "\t")
		name, folder := fields[0]+" "+fields[1], path.Clean("."+strings.TrimPrefix(fields[3], fields[0]))
		modules[name] = module{fields[2], append(modules[name].packages, folder)}
	}
	return joinNotices(modules)
}

func joinNotices(modules map[string]module) (file, error) {
	var b bytes.Buffer
	b.WriteString("The programs contain the following software, under these terms.\n")
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		licences, err := modules[name].licences()
		if err != nil {
			return file{}, err
		}
		if len(licences) == 0 {
			return file{}, fmt.Errorf("%s has no licence file in %s, so it cannot be handed out", name, modules[name].dir)
		}
		for _, f := range licences {
			fmt.Fprintf(&b, "\n======== %s: %s\n\n%s\n", name, f.name, bytes.TrimSpace(f.data))
		}
	}
	return file{noticesName, 0o644, b.Bytes()}, nil
}

// licenceName matches a file, or a folder of them, as gonum's THIRD_PARTY_LICENSES.
var licenceName = regexp.MustCompile(`(?i)^(third.party.)?(licen[cs]es?|copying|copyright|notices?|patents)([-_]\w+)?(\.(md|txt|rst|mit|bsd|apache))?$`)

// licences reads those beside each linked package and in every folder above it,
// since code that a module took from elsewhere keeps its own.
func (m module) licences() ([]file, error) {
	folders := map[string]bool{}
	for _, folder := range m.packages {
		for ; !folders[folder]; folder = path.Dir(folder) {
			folders[folder] = true
		}
	}
	var names []string
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		entries, err := os.ReadDir(path.Join(m.dir, folder))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if licenceName.MatchString(entry.Name()) {
				names = append(names, path.Join(folder, entry.Name()))
			}
		}
	}
	return readFiles(m.dir, 0o644, names...)
}
