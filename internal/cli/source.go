package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/montevar/montevar/internal/diag"
)

// A Source is where a flag got its value. A greater Source beats a lesser.
type Source int

// The sources, weakest first.
const (
	Default Source = iota
	ConfigFile
	Variable
	Typed
)

// Typed tells whether a flag was on the command line. A variable or a config file may serve
// other commands too, so only a typed flag is refused or warned of where it does not fit.
func (e *Env) Typed(flag string) bool { return e.Source(flag) == Typed }

// IsOn tells whether the running command has this switch, and it is on.
func (e *Env) IsOn(flag string) bool {
	return slices.ContainsFunc(e.options(), func(o option) bool { return o.flag == flag && slices.Equal(o.values, []string{"true"}) })
}

// Beats tells whether a flag has its value from a stronger source than a rival flag.
func (e *Env) Beats(flag, rival string) bool { return e.Source(flag) > e.Source(rival) }

// WarnIfTyped logs a warning about an option, if that flag was typed.
func (e *Env) WarnIfTyped(w diag.Warning) {
	if e.Typed(w.Option) {
		e.warn(w)
	}
}

// NoEffect warns of each of some flags that was typed, although the command has no use for it.
func (e *Env) NoEffect(reason string, flags ...string) {
	for _, flag := range flags {
		if e.Typed(flag) {
			e.warn(diag.Warnf(diag.NoEffect, "--%s has no effect: %s", flag, reason))
		}
	}
}

// FlagNames lists the flags of some groups, each a kong struct.
func FlagNames(groups ...any) (names []string) {
	for _, group := range groups {
		for field := range reflect.TypeOf(group).Fields() {
			names = append(names, flagName(field))
		}
	}
	return names
}

// flagName is that of a kong struct's field.
func flagName(field reflect.StructField) string {
	return cmp.Or(field.Tag.Get("name"), strings.ToLower(wordStart.ReplaceAllString(field.Name, "$1-$2")))
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z])`)

// A setting is a flag's value from a variable or the config file.
type setting struct {
	source Source
	// where starts an error: "MONTEVAR_PATHS" or "montevar.yaml line 3".
	where string
	// values are read as if the flag were typed once with each.
	values []string
}

// fillUntyped gives each flag that is not on the command line the value of its
// variable, or else of the config file, and records every flag's source.
func (e *Env) fillUntyped(line *kong.Context) (err error) {
	for _, step := range line.Path {
		if step.Flag != nil {
			e.sources[step.Flag.Name] = Typed
		}
	}
	if e.config, err = readConfig(configPath(line)); err != nil {
		return err
	}
	for _, flag := range line.Flags() {
		if e.sources[flag.Name] == Typed || !slices.Contains(keys, flag.Name) {
			continue
		}
		s := fromVariable(flag)
		if s.source == Default {
			s = e.config.setting(flag)
		}
		if s.source == Default {
			continue
		}
		if err := s.apply(flag); err != nil {
			return fmt.Errorf("%s: %w", s.where, err)
		}
		e.sources[flag.Name] = s.source
	}
	return nil
}

// configPath is "" if there is no config file.
func configPath(line *kong.Context) string {
	for _, step := range line.Path {
		if step.Flag != nil && step.Flag.Name == "config" {
			return line.Value(step).String()
		}
	}
	return os.Getenv(variable("config"))
}

func variable(flag string) string {
	return "MONTEVAR_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// fromVariable takes an empty variable as unset. Several files are separated as in PATH.
func fromVariable(flag *kong.Flag) setting {
	name := variable(flag.Name)
	value := os.Getenv(name)
	switch {
	case value == "":
		return setting{}
	case takesList(flag) && namesFile(flag):
		return setting{Variable, name, filepath.SplitList(value)}
	}
	return setting{Variable, name, []string{value}}
}

// takesList also knows a slice type with a name, which kong's IsSlice does not.
func takesList(flag *kong.Flag) bool { return flag.Target.Kind() == reflect.Slice }

func namesFile(flag *kong.Flag) bool { return flag.Tag.Has("file") }

func (s setting) apply(flag *kong.Flag) error {
	if len(s.values) > 1 && !takesList(flag) {
		return fmt.Errorf("--%s takes one value, not a list", flag.Name)
	}
	if err := checkSize(flag, s.values); err != nil {
		return err
	}
	parsed := reflect.New(flag.Target.Type()).Elem()
	for _, value := range s.values {
		if flag.Enum != "" && !takesList(flag) && !flag.EnumMap()[value] {
			return fmt.Errorf("--%s: %q is not one of %s", flag.Name, value, strings.Join(flag.EnumSlice(), ", "))
		}
		if err := flag.Parse(kong.ScanAsType(kong.FlagValueToken, value), parsed); err != nil {
			return err
		}
	}
	flag.Apply(parsed)
	return nil
}
