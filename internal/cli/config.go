package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/alecthomas/kong"
	"go.yaml.in/yaml/v4"

	"github.com/montevar/montevar/internal/data/bounded"
	"github.com/montevar/montevar/internal/data/table/charset"
	"github.com/montevar/montevar/internal/diag/suggest"
)

const configVersion = "1"

// keys are the flags that a variable or a config file may set. They are listed
// because one file may serve both programs, and neither links the other's commands.
var keys = []string{
	"absolute", "approach", "as-of", "asset", "autoregressive", "block", "by-book", "calendar", "calibrate", "capital", "cluster-listen", "column",
	"common-factors", "contributions", "copula", "correlation", "correlation-days", "correlation-matrix", "correlation-push", "creds", "csv", "curve", "date-format",
	"decimal", "drawdown", "drift", "encoding", "evaluate", "export", "export-returns", "export-worst", "fitted", "forecasts", "from", "gaps", "horizon",
	"importance", "insecure", "json", "keep-worst", "kernel", "lambda", "level", "limits", "listen", "log-format", "log-level",
	"log-returns", "max-move", "metrics", "model", "model-for", "name", "nats", "nkey", "others", "out", "password", "paths", "peers",
	"percent", "portfolio", "precision", "prices", "refit", "replay", "replicas", "report", "result", "returns", "run-id", "scenarios",
	"seed", "sensitivities", "set-correlation", "sheet", "shock", "short", "shrink", "skip-unpriced", "slots", "spread-sds", "store", "tail", "task-days", "task-paths",
	"timeout", "tls-ca", "tls-cert", "tls-key", "to", "token", "user", "vol-scale", "window", "worst",
}

// checkKeys keeps keys complete: a program with an unlisted flag fails every test.
func checkKeys(parser *kong.Kong) error {
	known := slices.Concat(keys, []string{"config", "help", "version"})
	return kong.Visit(parser.Model, func(node kong.Visitable, next kong.Next) error {
		if flag, ok := node.(*kong.Flag); ok && !slices.Contains(known, flag.Name) {
			return fmt.Errorf("--%s is missing from the keys in internal/cli/config.go", flag.Name)
		}
		return next(nil)
	})
}

// A config is a config file. The zero value sets nothing.
type config struct {
	path    string
	entries map[string]entry
}

// An entry keeps a key's values as they were written, so that they are read as a flag's would be.
type entry struct {
	line   int
	values []string
}

func readConfig(path string) (config, error) {
	if path == "" {
		return config{}, nil
	}
	data, err := bounded.ReadFile(path, bounded.MaxYAMLBytes)
	if err != nil {
		return config{}, fmt.Errorf("--config: %w", err)
	}
	return parseConfig(path, data)
}

// These find what an error must not quote: a value that YAML took for something else may be a secret.
var (
	anchorName = regexp.MustCompile(`anchor '.*`)
	afterKey   = regexp.MustCompile(`(?s)([:=\s]).+`)
)

func parseConfig(path string, data []byte) (config, error) {
	c := config{path, map[string]entry{}}
	documents, err := bounded.YAML(charset.UTF8(data))
	if err != nil {
		if syntax, ok := errors.AsType[*yaml.LoadError](err); ok && syntax.Mark.Line > 0 {
			return c, fmt.Errorf("%s: not valid YAML: %s", c.at(syntax.Mark.Line), anchorName.ReplaceAllString(syntax.Message, "anchor; quote a value that starts with *"))
		}
		return c, fmt.Errorf("%s: %w", path, err)
	}
	var pairs [][]*yaml.Node // of a key and its value
	for _, document := range documents {
		root := document.Content[0]
		if root.Kind != yaml.MappingNode && !isNull(root) {
			return c, fmt.Errorf("%s: expected lines such as \"paths: 1e6\"", c.at(root.Line))
		}
		pairs = slices.AppendSeq(pairs, slices.Chunk(root.Content, 2))
	}
	// Another version explains any unknown key, so it is read first.
	if i := slices.IndexFunc(pairs, func(pair []*yaml.Node) bool { return pair[0].Value == "version" }); i > 0 {
		pairs = slices.Concat(pairs[i:i+1], pairs[:i], pairs[i+1:])
	}
	for _, pair := range pairs {
		if err := c.add(pair[0], pair[1]); err != nil {
			return c, fmt.Errorf("%s: %w", c.at(pair[0].Line), err)
		}
	}
	return c, nil
}

func (c config) at(line int) string { return fmt.Sprintf("%s line %d", c.path, line) }

func (c config) add(key, value *yaml.Node) error {
	name := key.Value
	if name != "version" && !slices.Contains(keys, name) {
		name = afterKey.ReplaceAllString(name, "$1...")
		return fmt.Errorf("unknown key %q; %s", name, suggest.Hint(name, keys))
	}
	if earlier, ok := c.entries[name]; ok {
		return fmt.Errorf("%s is already set on line %d", name, earlier.line)
	}
	values, err := scalars(value)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if name == "version" && !slices.Equal(values, []string{configVersion}) {
		return fmt.Errorf("version %q is not known; this program reads version %s", value.Value, configVersion)
	}
	c.entries[name] = entry{key.Line, values}
	return nil
}

// scalars returns the text of a value, or of each value in a list. Blanks are left out.
func scalars(node *yaml.Node) ([]string, error) {
	items := []*yaml.Node{node}
	node = unalias(node)
	if node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	var values []string
	for _, item := range items {
		item = unalias(item)
		if item.Kind != yaml.ScalarNode {
			return nil, errors.New("expected a value or a list of values")
		}
		if !isNull(item) && item.Value != "" {
			values = append(values, item.Value)
		}
	}
	return values, nil
}

func unalias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }

// setting takes a key without a value as unset.
func (c config) setting(flag *kong.Flag) setting {
	e := c.entries[flag.Name]
	if len(e.values) == 0 {
		return setting{}
	}
	values := slices.Clone(e.values)
	if namesFile(flag) {
		values = c.paths(flag.Name)
	}
	return setting{ConfigFile, c.at(e.line), values}
}

// paths are a key's values as files, of which a relative one starts from the config file's folder.
func (c config) paths(key string) []string {
	paths := slices.Clone(c.entries[key].values)
	for i, path := range paths {
		if !filepath.IsAbs(path) {
			paths[i] = filepath.Join(filepath.Dir(c.path), path)
		}
	}
	return paths
}
