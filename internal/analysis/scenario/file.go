package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/data/bounded"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/data/table/charset"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/format"
)

const scenariosVersion = "1"

var (
	scenarioKeys = []string{"name", "description", "shocks", "vol", "others", "replay"}
	// volKey matches "vol" and "SPX vol" among shocks.
	volKey = regexp.MustCompile(`^(?:(.+) )?vol$`)
)

// Read reads a YAML file: a list of named scenarios, or a map from
// name to scenario, either at the top or under the key "scenarios".
func Read(path string) ([]Scenario, error) {
	data, err := bounded.ReadFile(path, bounded.MaxYAMLBytes)
	if err != nil {
		return nil, diag.Errorf("{scenarios}: %w", err)
	}
	return parseScenarios(path, data)
}

type scenarioFile struct {
	path      string
	scenarios []Scenario
	names     map[string]bool
}

func (f *scenarioFile) at(n *yaml.Node) table.Place { return table.Place{Path: f.path, Line: n.Line} }

func parseScenarios(path string, data []byte) ([]Scenario, error) {
	documents, err := bounded.YAML(charset.UTF8(data))
	if err != nil {
		if syntax, ok := errors.AsType[*yaml.LoadError](err); ok && syntax.Mark.Line > 0 {
			return nil, table.Place{Path: path, Line: syntax.Mark.Line}.Errorf(`not valid YAML: %s; check the indentation, and put a pattern in quotes, as "*"`, syntax.Message)
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f := &scenarioFile{path: path, names: map[string]bool{}}
	for _, document := range documents {
		for _, root := range document.Content {
			if err := f.root(root); err != nil {
				return nil, err
			}
		}
	}
	if len(f.scenarios) == 0 {
		return nil, fmt.Errorf("%s has no scenarios; write one as: crash: {SPX: -30%%}", path)
	}
	return f.scenarios, nil
}

// A field is a key and its value.
type field struct{ key, value *yaml.Node }

func fields(mapping *yaml.Node) (all []field) {
	for pair := range slices.Chunk(mapping.Content, 2) {
		all = append(all, field{unalias(pair[0]), unalias(pair[1])})
	}
	return all
}

func unalias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func has(all []field, key string) bool {
	return slices.ContainsFunc(all, func(x field) bool { return x.key.Value == key })
}

func (f *scenarioFile) root(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return f.collection(n)
	}
	var rest []field
	for _, x := range fields(n) {
		if x.key.Value != "version" {
			rest = append(rest, x)
		} else if x.value.Value != scenariosVersion {
			return f.at(x.key).Errorf("version %.40q is not known; this program reads version %s", x.value.Value, scenariosVersion)
		}
	}
	switch {
	case has(rest, "name") || has(rest, "shocks"):
		return f.add(n, "", rest)
	case !has(rest, "scenarios"):
		return f.named(rest)
	}
	for _, x := range rest {
		if x.key.Value != "scenarios" {
			return f.at(x.key).Errorf("unknown key %.60q; beside scenarios there is only version", x.key.Value)
		}
		if err := f.collection(x.value); err != nil {
			return err
		}
	}
	return nil
}

func (f *scenarioFile) collection(n *yaml.Node) error {
	if n.Kind == yaml.MappingNode {
		return f.named(fields(n))
	}
	if n.Kind != yaml.SequenceNode && n.ShortTag() != "!!null" {
		return f.at(n).Errorf("expected scenarios, such as: crash: {SPX: -30%%}")
	}
	for _, item := range n.Content {
		item = unalias(item)
		if item.Kind != yaml.MappingNode {
			return f.at(item).Errorf("expected a scenario, with a name and shocks")
		}
		var err error
		if all := fields(item); len(all) == 1 && all[0].value.Kind != yaml.ScalarNode && !slices.Contains(scenarioKeys, all[0].key.Value) {
			err = f.named(all)
		} else {
			err = f.add(item, "", all)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// named reads a map from name to scenario.
func (f *scenarioFile) named(all []field) error {
	for _, x := range all {
		var body []field
		switch x.value.Kind {
		case yaml.MappingNode:
			body = fields(x.value)
		case yaml.SequenceNode:
			body = []field{{&yaml.Node{Value: "shocks"}, x.value}}
		default:
			return f.at(x.key).Errorf("unknown key %.60q; shocks go under a scenario's name, as in: crash: {SPX: -30%%}", x.key.Value)
		}
		if err := f.add(x.key, x.key.Value, body); err != nil {
			return err
		}
	}
	return nil
}

// add reads one scenario. Without the key "shocks", its shocks stand among its other keys.
func (f *scenarioFile) add(start *yaml.Node, name string, body []field) error {
	if len(f.scenarios) == MaxScenarios {
		return f.at(start).Errorf("the file has more than the limit of %s scenarios; split it", format.Count(MaxScenarios))
	}
	s, hasShocksKey := Scenario{Name: name}, has(body, "shocks")
	for i, x := range body {
		key := x.key.Value
		var err error
		switch {
		case !slices.Contains(scenarioKeys, key):
			if hasShocksKey || !strings.ContainsAny(x.value.Value, "0123456789") {
				return f.at(x.key).Errorf("unknown key %.60q; %s", key, suggest.Hint(key, scenarioKeys))
			}
			err = f.shock(&s, x, false)
		case has(body[:i], key):
			err = f.at(x.key).Errorf("%s is set twice in this scenario; keep one", key)
		case key == "vol" && x.value.Kind == yaml.ScalarNode:
			err = f.shock(&s, x, false)
		case key == "shocks" || key == "vol":
			err = f.shocks(&s, x.value, key == "vol")
		default:
			if err = s.set(key, x.value); err != nil {
				err = f.at(x.key).Errorf("%s: %w", key, err)
			}
		}
		if err != nil {
			return err
		}
	}
	switch {
	case s.Name == "":
		return f.at(start).Errorf("this scenario has no name; add one, as in: name: crash")
	case f.names[s.Name]:
		return f.at(start).Errorf("two scenarios are named %.60q; rename one", s.Name)
	case s.Replay != nil && len(s.Shocks) > 0, s.Replay == nil && len(s.Shocks)+len(s.Vols) == 0:
		return f.at(start).Errorf("%.60q needs either shocks, such as SPX: -30%%, or a replay", s.Name)
	}
	if err := cmp.Or(checkLength("name", s.Name, shock.MaxName), checkLength("description", s.About, maxDescription), table.CheckName(s.Name)); err != nil {
		return f.at(start).Errorf("%w", err)
	}
	f.scenarios, f.names[s.Name] = append(f.scenarios, s), true
	return nil
}

func (s *Scenario) set(key string, value *yaml.Node) error {
	if value.Kind != yaml.ScalarNode {
		return errors.New("expected one value")
	}
	switch key {
	case "name":
		s.Name = value.Value
	case "description":
		s.About = strings.TrimSpace(value.Value)
	case "others":
		s.Follow = value.Value == "follow"
		if !s.Follow && value.Value != "still" {
			return fmt.Errorf("%.40q is unknown; write still or follow", value.Value)
		}
	case "replay":
		e, err := ParseEpisode(value.Value)
		s.Replay = &e
		return err
	}
	return nil
}

// shocks reads a map of shocks, or a list of such maps.
func (f *scenarioFile) shocks(s *Scenario, n *yaml.Node, vol bool) error {
	mappings := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		mappings = n.Content
	}
	for _, mapping := range mappings {
		mapping = unalias(mapping)
		if mapping.Kind != yaml.MappingNode {
			return f.at(mapping).Errorf("expected lines such as SPX: -30%%")
		}
		for _, x := range fields(mapping) {
			if err := f.shock(s, x, vol); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *scenarioFile) shock(s *Scenario, x field, vol bool) error {
	if len(s.Shocks)+len(s.Vols) == maxShocks {
		return f.at(x.key).Errorf("this scenario has more than the limit of %s shocks; name several series at once, as \"BANK_*\"", format.Count(maxShocks))
	}
	pattern := x.key.Value
	if parts := volKey.FindStringSubmatch(pattern); parts != nil && !vol {
		pattern, vol = parts[1], true
		if pattern == "" {
			pattern = "*"
		}
	}
	parsed, err := shock.New(pattern, x.value.Value, f.at(x.key).String())
	if vol {
		s.Vols = append(s.Vols, parsed)
	} else {
		s.Shocks = append(s.Shocks, parsed)
	}
	return err
}
