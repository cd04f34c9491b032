// Package completion completes a command line in a shell. The shell's script knows
// no command or flag: at each Tab it asks the program, which reads its own grammar.
package completion

import (
	"embed"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// Request is the first argument when a script asks. The words after the
// program's name follow; the last is the one being typed, and may be empty.
const Request = "__complete"

//go:embed script.*
var scripts embed.FS

// Script returns the script of bash, zsh or fish. It serves the coordinator and the worker.
func Script(shell string) ([]byte, error) { return scripts.ReadFile("script." + shell) }

// Choices lists the values of a command's flag, where the grammar has no enum for them.
type Choices func(command, flag string) []string

// The first line of an answer says what the shell is to offer.
const (
	offerWords   = "words" // those on the other lines, each perhaps with a tab and its help
	offerFiles   = "files"
	offerFolders = "folders"
)

// Answer replies to a Request.
func Answer(w io.Writer, app *kong.Application, choices Choices, words []string) error {
	if len(words) == 0 {
		words = []string{""}
	}
	at := place{command: app.Node, choices: choices}
	for _, word := range words[:len(words)-1] {
		at.pass(word)
	}
	typed := words[len(words)-1]
	kind, offers := at.complete(typed)
	offers = slices.DeleteFunc(offers, func(offer string) bool { return !strings.HasPrefix(offer, typed) })
	_, err := fmt.Fprintln(w, strings.Join(append([]string{kind}, offers...), "\n"))
	return err
}

// A place is how far a command line has come.
type place struct {
	command   *kong.Node
	arguments int        // the command's positional ones that are given
	awaiting  *kong.Flag // the flag whose value comes next
	choices   Choices
}

// pass moves past a finished word.
func (p *place) pass(word string) {
	switch {
	case word == "=": // bash splits --flag=value in three
	case p.awaiting != nil:
		p.awaiting = nil
	case strings.HasPrefix(word, "-"):
		if flag := p.flag(word); flag != nil && !flag.IsBool() {
			p.awaiting = flag
		}
	default:
		if i := slices.IndexFunc(p.command.Children, func(c *kong.Node) bool { return c.Name == word }); i >= 0 {
			p.command, p.arguments = p.command.Children[i], 0
		} else {
			p.arguments++
		}
	}
}

func (p *place) flags() []*kong.Flag { return slices.Concat(p.command.AllFlags(true)...) }

func (p *place) flag(word string) *kong.Flag {
	for _, flag := range p.flags() {
		if word == "--"+flag.Name {
			return flag
		}
	}
	return nil
}

// complete lists what may stand in place of the typed word.
func (p *place) complete(typed string) (kind string, offers []string) {
	name, value, joined := strings.Cut(typed, "=")
	switch flag, dashed := p.flag(name), strings.HasPrefix(typed, "-"); {
	case p.awaiting != nil:
		return p.values(p.awaiting.Value, "", typed)
	case joined && flag != nil:
		return p.values(flag.Value, name+"=", value)
	case !dashed && len(p.command.Children) > 0:
		for _, command := range p.command.Children {
			offers = append(offers, command.Name+"\t"+command.Help)
		}
	case !dashed && p.arguments < len(p.command.Positional):
		return p.values(p.command.Positional[p.arguments], "", typed)
	default:
		for _, flag := range p.flags() {
			offers = append(offers, "--"+flag.Name+"\t"+flag.Help)
		}
	}
	return offerWords, offers
}

// values completes a flag's or an argument's value, or the last item of its list. Each offer starts with prefix.
func (p *place) values(v *kong.Value, prefix, typed string) (kind string, offers []string) {
	placeholder := strings.ToUpper(v.Name)
	if v.Flag != nil {
		placeholder = v.Flag.PlaceHolder
	}
	switch placeholder {
	case "FILE":
		return offerFiles, nil
	case "DIR":
		return offerFolders, nil
	}
	var listed []string
	if i := strings.LastIndex(typed, ","); i >= 0 && v.Target.Kind() == reflect.Slice && v.Tag.Sep == ',' {
		listed, prefix = strings.Split(typed[:i], ","), prefix+typed[:i+1]
	}
	choices := p.choices(p.command.Name, v.Name)
	if v.Enum != "" {
		choices = v.EnumSlice()
	}
	for _, choice := range choices {
		if !slices.Contains(listed, choice) {
			offers = append(offers, prefix+choice)
		}
	}
	return offerWords, offers
}
