// Package jsonrows finds the table in a JSON document, wherever it lies among the other values, and gives it as rows of cells.
package jsonrows

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// A Row is a header or a record, and the line on which it starts.
type Row struct {
	Line  int
	Cells []string
}

// ErrTooLarge is the error of a document that passes the limit on its values, or whose table would.
var ErrTooLarge = errors.New("too many values")

var start = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[{\[\]])`)

// Begins tells JSON from a table whose first heading is in brackets.
func Begins(text string) bool { return start.MatchString(text[:min(len(text), 1000)]) }

// Read gives the longest table. That is a list of objects or of lists, an object whose keys are dates, or some lists that are
// the columns. Tables of one form, as those of several assets, are joined, with a column that names each.
// It also gives the key of another table that is at least half as long, or "".
func Read(text string, mostValues int) (rows []Row, rival string, err error) {
	root, err := parse(text, mostValues)
	if err != nil {
		return nil, "", err
	}
	f := finder{byForm: map[string]int{}}
	if f.search(root, nil, owner{}); f.forms == nil {
		return nil, "", noTable(root)
	}
	slices.SortStableFunc(f.forms, func(a, b []part) int { return countRecords(b) - countRecords(a) })
	if len(f.forms) > 1 && 2*countRecords(f.forms[1]) >= max(countRecords(f.forms[0]), 4) {
		rival = cmp.Or(f.forms[1][0].symbol, f.forms[1][0].key)
	}
	rows, err = join(f.forms[0], mostValues)
	return rows, rival, err
}

// noTable quotes the first text, which in a failed download gives the reason.
func noTable(root *node) error {
	const problem = `the JSON has no table; it needs a list of records, as in [{"date": "2024-01-31", "close": 47.5}]`
	if i := slices.IndexFunc(root.children, func(n node) bool { return strings.Contains(n.text, " ") }); i >= 0 {
		return errors.New(problem + "; it says: " + root.children[i].text)
	}
	return errors.New(problem)
}

// A part is a table, or one asset's share of it.
type part struct {
	owner
	records []node
	keyed   bool     // the records' keys are their first cells
	header  []string // of records that are lists, if the document has one
}

// An owner is whose records they are: the symbol that stands near them, and the key that they stand under.
type owner struct{ symbol, key string }

func countRecords(parts []part) (n int) {
	for _, p := range parts {
		n += len(p.records)
	}
	return n
}

// A finder gathers the parts by their form.
type finder struct {
	forms  [][]part
	byForm map[string]int
}

func (f *finder) add(p part) {
	keys := slices.Clone(p.header)
	for _, field := range p.records[0].children {
		keys = append(keys, field.key)
	}
	slices.Sort(keys)
	form := string(p.records[0].kind) + strings.Join(keys, ",")
	if !p.keyed && p.header == nil && p.records[0].kind == '[' && p.symbol == "" { // Nothing says that these are alike.
		form += p.key
	}
	if _, seen := f.byForm[form]; !seen {
		f.byForm[form], f.forms = len(f.forms), append(f.forms, nil)
	}
	f.forms[f.byForm[form]] = append(f.forms[f.byForm[form]], p)
}

func (f *finder) search(n, parent *node, o owner) {
	o = owner{cmp.Or(symbolIn(n), o.symbol), cmp.Or(n.key, o.key)}
	switch {
	case n.kind == '{' && n.all(isKeyedRecord):
		f.add(part{owner: o, records: n.children, keyed: true})
	case n.kind == '[' && n.all(isList):
		f.add(listed(n, parent, o))
	case n.kind == '[' && n.all(func(c *node) bool { return c.kind == '{' && !holdsTable(c) }):
		f.add(part{owner: o, records: n.children})
	default:
		if p, ok := columnsIn(n); ok {
			p.owner = o
			f.add(p)
		}
		for i := range n.children {
			if child := &n.children[i]; child.kind != 0 {
				f.search(child, n, o)
			}
		}
	}
}

// dateKey matches the start of a date or a number, but not a numbered label such as "2. Symbol".
var dateKey = regexp.MustCompile(`^\d+($|[^.\d]|\. ?\d)`)

// isKeyedRecord tells a record under its date.
func isKeyedRecord(n *node) bool {
	return dateKey.MatchString(n.key) && (n.kind != '[' || isList(n)) && !holdsTable(n)
}

// holdsTable tells a wrapper from a record, which may have a short list or a small object in it.
func holdsTable(n *node) bool {
	return slices.ContainsFunc(n.children, func(c node) bool {
		return len(c.children) > 1 && (c.kind == '[' && !c.all(isWord) || !c.all(isScalar)) || c.kind != 0 && holdsTable(&c) ||
			len(c.children) > 1 && c.all(func(field *node) bool { return field.key != "" && !isWordText(field.key) })
	})
}

func isWord(n *node) bool { return n.kind == 0 && isWordText(n.text) }

func isWordText(text string) bool { return text != "" && text[0] > '9' }

var symbolKey = regexp.MustCompile(`(?i)^(\d\. )?(symbol|ticker|dataset_code)$`)

// symbolIn looks in an object, and in the objects of scalars within it.
func symbolIn(n *node) string {
	for _, c := range n.children {
		switch {
		case n.kind != '{':
			return ""
		case c.kind == 0 && symbolKey.MatchString(c.key):
			return c.text
		case c.kind == '{' && strings.HasPrefix(strings.ToLower(c.key), "meta"):
			return symbolIn(&c)
		}
	}
	return ""
}

var headerKey = regexp.MustCompile(`(?i)^(columns|fields|headers?|column_?names)$`)

// listed makes a part of a list of lists. Beside it may stand its header, and its first column.
func listed(n, parent *node, o owner) part {
	p := part{owner: o, records: n.children}
	const mostSiblings = 100
	if parent == nil || len(parent.children) > mostSiblings {
		return p
	}
	var index *node
	for i, c := range parent.children {
		switch {
		case !isList(&c):
		case c.key == "index" && len(c.children) == len(n.children):
			index = &parent.children[i]
		case len(c.children) == len(n.children[0].children) && (p.header == nil || headerKey.MatchString(c.key)):
			p.header = texts(c.children)
		}
	}
	for i := 0; index != nil && i < len(n.children); i++ {
		p.keyed, n.children[i].key = true, index.children[i].text
	}
	return p
}

func texts(nodes []node) (all []string) {
	for _, n := range nodes {
		all = append(all, n.text)
	}
	return all
}

// columnsIn takes an object's longest list of scalars as a column, with all others of that length in it or below it.
func columnsIn(n *node) (p part, ok bool) {
	length := 0
	for i := range n.children {
		if c := &n.children[i]; n.kind == '{' && isList(c) {
			length = max(length, len(c.children))
		} else if c.kind == '[' && c.all(isList) { // The lists beside it are its header and its index.
			return p, false
		}
	}
	if length == 0 {
		return p, false
	}
	var columns []*node
	n.each(func(c *node) {
		if isList(c) && len(c.children) == length && c.key != "" {
			columns = append(columns, c)
		}
	})
	if len(columns) < 2 {
		return p, false
	}
	p.records = make([]node, length)
	for _, c := range columns {
		p.header = append(p.header, c.key)
		for i, cell := range c.children {
			p.records[i].children, p.records[i].line = append(p.records[i].children, cell), cell.line
		}
		c.children = nil // so that it is not found again
	}
	return p, true
}
