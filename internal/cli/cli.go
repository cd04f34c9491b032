// Package cli holds what the coordinator and the worker share: flags and their
// variables and config file, logs, progress, signals, the checks of outputs, and exit codes.
package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"sync/atomic"

	"github.com/alecthomas/kong"
	"github.com/hashicorp/go-hclog"

	"github.com/montevar/montevar/internal/cli/completion"
	_ "github.com/montevar/montevar/internal/cli/heap" // for its init
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
)

// A Program is one executable.
type Program struct {
	Name        string
	Description string
	// Grammar points to a kong struct. Its commands have the method
	//
	//	Run(context.Context, *cli.Env) error
	//
	// A flag that names a file has the tag `file:""`, which makes a config
	// file's value relative to that file. One that the command writes has `file:"output"`,
	// and a store's folder `file:"store"`.
	Grammar any
	// Vars are what ${name} stands for in the tags of Grammar.
	Vars map[string]string
	// Choices are the values that the shell offers for flags. For the
	// placeholders FILE and DIR it offers files and folders.
	Choices completion.Choices
	// LogLevel is the default of --log-level.
	LogLevel string
}

// An Env is what a command has beside its flags.
type Env struct {
	// Stdout takes the result, and nothing else.
	Stdout io.Writer
	Log    hclog.Logger

	program string
	stderr  *console
	json    atomic.Bool // whether stderr takes JSON records only
	sources map[string]Source
	config  config
	line    *kong.Context
}

// Source says where the flag with this name, such as "as-of", got its value.
func (e *Env) Source(flag string) Source { return e.sources[flag] }

// records writes JSON whatever the level of the log.
func (e *Env) records() hclog.Logger {
	return hclog.New(&hclog.LoggerOptions{Name: e.program, Output: e.stderr, JSONFormat: true})
}

// commonFlags belong to every command.
type commonFlags struct {
	Config    string           `file:"" placeholder:"FILE" help:"YAML file of flag values. A flag beats its MONTEVAR_<FLAG> variable, which beats the file."`
	LogLevel  string           `placeholder:"LEVEL" enum:"trace,debug,info,warn,error,off" default:"${log_level}" help:"trace, debug, info, warn, error or off."`
	LogFormat string           `placeholder:"NAME" enum:"text,json" default:"text" help:"text, or json for one record a line."`
	Version   kong.VersionFlag `help:"Show the version."`
}

// Main runs the command that os.Args names, and exits.
func (p Program) Main() {
	exit(p.run(interruptible(), os.Args[1:], os.Stdout, os.Stderr))
}

func (p Program) run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	env := &Env{Stdout: stdout, program: p.Name, stderr: newConsole(stderr), sources: map[string]Source{}}
	code, message := outcome(ctx, unlessStuck(ctx, func() error { return p.dispatch(ctx, args, env) }))
	switch {
	case code == exitDone:
	case env.json.Load():
		env.records().Error(message, "exit", code)
	default:
		fmt.Fprintf(env.stderr, "%s: %s\n", p.Name, message)
	}
	return code
}

func (p Program) dispatch(ctx context.Context, args []string, env *Env) error {
	var common commonFlags
	parser, err := kong.New(p.Grammar, append(valueMappers(),
		kong.Name(p.Name),
		kong.Description(p.Description),
		kong.Embed(&common),
		kong.IgnoreFields(otherCommands(p.Grammar, args)...),
		kong.Writers(env.Stdout, env.stderr),
		kong.Vars{"version": p.Name + " " + Version(), "log_level": p.LogLevel},
		kong.Vars(p.Vars),
		kong.HelpOptions{Compact: true, FlagsLast: true, WrapUpperBound: 110},
		kong.ValueFormatter(helpWithDefault),
		kong.BindTo(stage.Watch(ctx, env.watchSetUp), (*context.Context)(nil)),
		kong.PostBuild(checkKeys),
		kong.PostBuild(recordValues),
		kong.WithBeforeApply(func(line *kong.Context, step *kong.Path) error {
			if step.App == nil { // kong calls the hook for every word; once is enough
				return nil
			}
			return env.fillUntyped(line)
		}),
	)...)
	if err != nil {
		return err
	}
	if len(args) > 0 && args[0] == completion.Request {
		return completion.Answer(env.Stdout, parser.Model, p.Choices, args[1:])
	}
	if err := checkFlagCount(args); err != nil {
		return diag.BadInput(err)
	}
	line, err := parser.Parse(args)
	if err != nil {
		if len(args) == 0 {
			err = fmt.Errorf("%w; see %s --help", err, p.Name)
		}
		return diag.BadInput(withoutStrayWord(err, args))
	}
	for _, flag := range line.Flags() {
		if env.Typed(flag.Name) {
			if err := checkSize(flag, spell(flag.Target)); err != nil {
				return diag.BadInput(err)
			}
		}
	}
	stdout := &closableWriter{out: env.Stdout}
	env.line, env.Stdout = line, stdout
	env.json.Store(common.LogFormat == "json")
	env.Log = hclog.New(&hclog.LoggerOptions{
		Name:       p.Name,
		Level:      hclog.LevelFromString(common.LogLevel),
		Output:     env.stderr,
		JSONFormat: env.json.Load(),
	})
	env.warnOfRepeats()
	if err := line.Run(env); err != nil || !stdout.closed {
		return err
	}
	return errStdoutClosed
}

// otherCommands are patterns for the grammar's commands but the one that the arguments begin with, if they do. Building them all takes 10 ms.
func otherCommands(grammar any, args []string) []string {
	t := reflect.TypeOf(grammar).Elem()
	var others []string
	named := false
	for field := range t.Fields() {
		switch _, isCommand := field.Tag.Lookup("cmd"); {
		case !isCommand:
		case len(args) > 0 && args[0] == strings.ToLower(field.Name):
			named = true
		default:
			others = append(others, field.Name)
		}
	}
	if !named || others == nil {
		return nil
	}
	return []string{"^" + t.Name() + `\.(` + strings.Join(others, "|") + ")$"}
}

func helpWithDefault(v *kong.Value) string {
	if !v.HasDefault {
		return v.Help
	}
	return fmt.Sprintf("%s Default: %s", v.Help, v.Default)
}
