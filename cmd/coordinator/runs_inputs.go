package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash"
	"reflect"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/jobs"
)

// fingerprint stands for a run's inputs: a hash of its files' bytes, and one of its
// options. Every flag of the command counts, unless it or its group has the tag
// `input:"no"`. Choices say which of two rival flags won, as the values do not.
// A pipe can be read only once, so a run with one gets "", and is known by its plan.
func fingerprint(command any, choices []bool) string {
	files, options := sha256.New(), sha256.New()
	fmt.Fprintln(options, choices)
	for _, flag := range inputFlags(reflect.Indirect(reflect.ValueOf(command))) {
		if !flag.file {
			value, _ := json.Marshal(flag.value) // it fails on a NaN, which the command refuses
			fmt.Fprintf(options, "%s %s\n", flag.name, value)
			continue
		}
		paths, ok := flag.value.([]string)
		if !ok {
			paths = []string{fmt.Sprint(flag.value)}
		}
		fmt.Fprintln(files, flag.name)
		for _, path := range paths {
			if !hashFiles(files, path) {
				return ""
			}
		}
	}
	if prices, ok := command.(interface{ namesFromFiles() []string }); ok {
		for _, name := range prices.namesFromFiles() {
			fmt.Fprintf(files, "%q\n", name)
		}
	}
	return fmt.Sprintf("files:%.16x options:%.16x", files.Sum(nil), options.Sum(nil))
}

// oneOrMore is a flag's list. One item has the fingerprint that it has in a flag of one value.
type oneOrMore[T any] []T

func (l oneOrMore[T]) MarshalJSON() ([]byte, error) {
	if len(l) == 1 {
		return json.Marshal(l[0])
	}
	return json.Marshal([]T(l))
}

type inputFlag struct {
	name  string
	value any
	file  bool
}

// inputFlags are in order of name and leave out empty flags, so that a release may move or add one.
func inputFlags(group reflect.Value) (flags []inputFlag) {
	for field, value := range group.Fields() {
		_, file := field.Tag.Lookup("file")
		switch {
		case field.Tag.Get("input") == "no" || value.IsZero():
		case field.Anonymous:
			flags = append(flags, inputFlags(value)...)
		default:
			flags = append(flags, inputFlag{field.Name, value.Interface(), file})
		}
	}
	slices.SortFunc(flags, func(a, b inputFlag) int { return strings.Compare(a.name, b.name) })
	return flags
}

// hashFiles adds a file, or a folder's price files, and reports whether they can be read again.
// What cannot be read is left for the command to refuse, or to have no use for.
func hashFiles(all hash.Hash, path string) bool {
	paths, _ := market.Files(path)
	for _, path := range paths {
		sum, pipe := hashFile(path)
		if pipe {
			return false
		}
		all.Write(sum)
	}
	return true
}

// otherInputs says how a stored run differs from the one asked for.
func otherInputs(stored jobs.Status, kind, fingerprint string) error {
	storedFiles, storedOptions, _ := strings.Cut(stored.Fingerprint, " ")
	files, options, _ := strings.Cut(fingerprint, " ")
	difference := "its files and options differ"
	switch {
	case stored.Kind != kind:
		difference = fmt.Sprintf("it was begun by %q", stored.Kind)
	case storedFiles == files:
		difference = "its options differ"
	case storedOptions == options:
		difference = "its files differ"
	}
	return cli.BadInput(fmt.Errorf("the ID %q belongs to a run with other inputs: %s; choose another --run-id, or get that run's result with runs resume",
		stored.ID, difference))
}
