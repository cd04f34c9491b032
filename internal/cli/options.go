package cli

import (
	"fmt"
	"reflect"
	"strconv"

	"github.com/montevar/montevar/internal/data/civil"
)

// An option is a flag that was given. Its values may be secret.
type option struct {
	flag     string
	values   []string // as they could be typed
	file     bool     // whether they are paths
	isSwitch bool     // whether it needs no value
	source   Source
}

// options lists the flags that were typed, or set by a variable or the config file.
func (e *Env) options() (options []option) {
	for _, flag := range e.line.Flags() {
		if source := e.Source(flag.Name); source != Default {
			options = append(options, option{flag.Name, spell(flag.Target), namesFile(flag), flag.IsBool(), source})
		}
	}
	return options
}

func spell(value reflect.Value) (words []string) {
	value = reflect.Indirect(value)
	switch {
	case value.Kind() == reflect.Slice:
		for _, item := range value.Seq2() {
			words = append(words, spell(item)...)
		}
		return words
	case value.CanFloat() && value.Type() != reflect.TypeFor[Share]():
		return []string{strconv.FormatFloat(value.Float(), 'f', -1, 64)}
	case value.Type() == reflect.TypeFor[Date]():
		return []string{civil.Date(value.Int()).String()}
	}
	return []string{fmt.Sprint(value)}
}
