package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"
)

// A source is a clone of the last commit, so that no stray file or edit gets into a release.
type source struct {
	dir     string
	version string    // the one asked for, if any
	time    time.Time // the commit's
}

// Go takes a later major version only from a module whose path ends in it.
var versionForm = regexp.MustCompile(`^v[01](\.(0|[1-9]\d*)){2}(-[0-9A-Za-z.-]+)?$`)

// checkOut clones the repository of the working directory into dir. Go stamps a
// binary with its commit's tag, so a version becomes the clone's only tag.
func checkOut(dir, version string) (source, error) {
	if version != "" && !versionForm.MatchString(version) {
		return source{}, fmt.Errorf("-version %q: write v0.N.N or v1.N.N, as in v1.2.0 or v1.2.0-rc.1", version)
	}
	root, err := output(".", nil, "git", "rev-parse", "--show-toplevel")
	if err != nil {
		return source{}, err
	}
	if edits, err := output(root, nil, "git", "--no-optional-locks", "status", "--porcelain"); err == nil && edits != "" {
		log.Print("changes that are not committed are left out")
	}
	clone := []string{"clone", "--quiet", "--config", "core.autocrlf=false", "--config", "core.eol=lf"}
	if version != "" {
		clone = append(clone, "--no-tags")
	}
	if _, err := output(".", nil, "git", append(clone, root, dir)...); err != nil {
		return source{}, err
	}
	if version != "" {
		if _, err := output(dir, nil, "git", "update-ref", "refs/tags/"+version, "HEAD"); err != nil {
			return source{}, err
		}
	}
	date, err := output(dir, nil, "git", "log", "-1", "--no-show-signature", "--format=%cI")
	if err != nil {
		return source{}, err
	}
	committed, err := time.Parse(time.RFC3339, date)
	return source{dir, version, committed.UTC()}, err
}

// output runs a program in dir, with more variables, and returns what it prints.
func output(dir string, env []string, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
