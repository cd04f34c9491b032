package bounded

import (
	"bytes"
	"fmt"

	"go.yaml.in/yaml/v4"
	"go.yaml.in/yaml/v4/plugin/loaderlimits"

	"github.com/montevar/montevar/internal/format"
)

// The limits on a YAML file.
const (
	MaxYAMLBytes = 16 * MB // for [ReadFile]
	maxItems     = 500_000 // the parser takes about 500 bytes for each, and up to 1,400
	maxDepth     = 32
)

var (
	errTooManyItems = fmt.Errorf("it holds more than the limit of %s keys and list items, of which those in brackets count twice; check that this is the right file, or split it", format.Count(maxItems))
	errAliases      = fmt.Errorf("its aliases repeat more than the limit of %s keys and values, or %d MB; use fewer", format.Count(2*maxItems), MaxYAMLBytes/MB)
)

// YAML parses the documents of a UTF-8 text. Its limits hold with every alias written out,
// so a caller may follow them freely. A mistake of syntax is a [yaml.LoadError]. No error names the file.
func YAML(text []byte) ([]yaml.Node, error) {
	if countItems(text) > maxItems {
		return nil, errTooManyItems
	}
	var documents []yaml.Node
	depth := loaderlimits.DepthFunc(func(depth int, _ *loaderlimits.DepthContext) error {
		if depth > maxDepth {
			return fmt.Errorf("it nests deeper than the limit of %d levels", maxDepth)
		}
		return nil
	})
	if err := yaml.Load(text, &documents, yaml.WithAllDocuments(), yaml.WithPlugin(loaderlimits.New(depth))); err != nil {
		return nil, err
	}
	left := allowance{nodes: 2 * maxItems, bytes: MaxYAMLBytes}
	for i := range documents {
		if !left.spend(&documents[i], 0) {
			return nil, errAliases
		}
	}
	return documents, nil
}

// countItems counts, without parsing, the marks that can start a node, a token or a comment. Those in quotes count too.
// Marks that occur in brackets count twice, as the parser holds all tokens up to the closing one.
func countItems(text []byte) int {
	count := func(mark string) int { return bytes.Count(text, []byte(mark)) }
	items := count("...") + (count(`"`)+count("'"))/2 + 1000*count("%TAG") // each directive is compared with all before it
	for i, c := range text {
		switch c {
		case ',', '[', '{':
			items += 2
		case ':', '?', '#', '&', '*', '!', ']', '}':
			items++
		case '-': // unless it is a number's sign, or inside a name
			if i+1 == len(text) || text[i+1] <= ' ' || text[i+1] > '~' {
				items++
			}
		}
	}
	return items
}

// An allowance is what aliases may still repeat.
type allowance struct{ nodes, bytes int }

// spend charges for all that lies behind an alias. An alias that holds itself runs out of depth.
func (a *allowance) spend(n *yaml.Node, aliases int) bool {
	if n.Kind == yaml.AliasNode {
		return aliases < maxDepth && a.spend(n.Alias, aliases+1)
	}
	if aliases > 0 {
		a.nodes, a.bytes = a.nodes-1, a.bytes-len(n.Value)
	}
	for _, child := range n.Content {
		if !a.spend(child, aliases) {
			return false
		}
	}
	return a.nodes >= 0 && a.bytes >= 0
}
