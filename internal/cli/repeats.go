package cli

import (
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// A recorder notes each value of a flag that takes one, as kong keeps only the last.
type recorder struct {
	kong.Mapper
	values []string // the typed ones come first
}

func (r *recorder) Decode(ctx *kong.DecodeContext, target reflect.Value) error {
	err := r.Mapper.Decode(ctx, target)
	if err == nil {
		r.values = append(r.values, spell(target)...)
	}
	return err
}

func recordValues(parser *kong.Kong) error {
	return kong.Visit(parser.Model, func(node kong.Visitable, next kong.Next) error {
		if flag, ok := node.(*kong.Flag); ok && !takesList(flag) {
			flag.Mapper = &recorder{Mapper: flag.Mapper}
		}
		return next(nil)
	})
}

// warnOfRepeats tells of the values that a later one of the same flag has replaced.
func (e *Env) warnOfRepeats() {
	typed := map[*kong.Flag]int{}
	for _, step := range e.line.Path {
		typed[step.Flag]++
	}
	for _, flag := range e.line.Flags() {
		r, ok := flag.Mapper.(*recorder)
		if !ok || typed[flag] < 2 {
			continue
		}
		last := r.values[typed[flag]-1]
		dropped := slices.DeleteFunc(slices.Clone(r.values[:typed[flag]]), func(value string) bool { return value == last })
		switch {
		case len(dropped) == 0:
		case flag.Name == "nats" || slices.Contains(FlagNames(ConnectionFlags{}), flag.Name): // may be secret
			e.warn(diag.Warnf(diag.NoEffect, "--%s takes one value, so only the last is used", flag.Name))
		default:
			e.warn(diag.Warnf(diag.NoEffect, "--%s %s has no effect: the flag takes one value, and the last is %s", flag.Name, strings.Join(dropped, ", "), last))
		}
	}
}

func (e *Env) warn(w diag.Warning) { e.Log.Warn(format.Plain(withoutLogins(w.String()))) }
