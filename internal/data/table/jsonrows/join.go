package jsonrows

import (
	"cmp"
	"slices"
	"strconv"
)

// A grid lays records out under the columns that they have.
type grid struct {
	header []string
	places map[string]int
	rows   []Row
}

// set fills a cell of the last row.
func (g *grid) set(column, text string) {
	at, known := g.places[column]
	if !known {
		at = len(g.header)
		g.places[column], g.header = at, append(g.header, column)
	}
	cells := &g.rows[len(g.rows)-1].Cells
	*cells = append(*cells, make([]string, max(0, at+1-len(*cells)))...)
	(*cells)[at] = text
}

// join writes the parts as one table. Lists without a header get none.
func join(parts []part, mostValues int) ([]Row, error) {
	g := grid{places: map[string]int{}}
	bySymbol := slices.ContainsFunc(parts, func(p part) bool { return p.symbol != parts[0].symbol })
	for _, p := range parts {
		for _, record := range p.records {
			g.rows = append(g.rows, Row{Line: int(record.line)})
			if p.keyed {
				g.set("date", record.key)
			}
			if bySymbol {
				g.set("symbol", p.symbol)
			} else if len(parts) > 1 {
				g.set("group code", p.key)
			}
			g.fill(record, p.header)
			if len(g.rows)*len(g.header) > 2*mostValues {
				return nil, ErrTooLarge
			}
		}
	}
	first := parts[0]
	var head []Row
	if first.symbol != "" && !bySymbol {
		head = append(head, Row{1, []string{"Symbol: " + first.symbol}})
	}
	if first.records[0].kind == 0 && first.header == nil && len(parts) == 1 { // a column of numbers under its name
		g.header[len(g.header)-1] = cmp.Or(first.key, "value")
	}
	if first.records[0].kind != '[' || first.header != nil {
		head = append(head, Row{1, g.header})
	}
	return append(head, g.rows...), nil
}

func (g *grid) fill(record node, header []string) {
	if record.kind == 0 && record.children == nil {
		g.set("value", record.text)
	}
	objects := 0
	for _, field := range record.children {
		if field.kind == '{' {
			objects++
		}
	}
	for i, field := range record.children {
		switch {
		case i < len(header):
			g.set(header[i], field.text)
		case record.kind == '[':
			g.set(strconv.Itoa(i), field.text)
		case field.kind != '{':
			g.set(field.key, field.text)
		default:
			g.fillNested(field, objects > 1)
		}
	}
}

// fillNested heads the fields of an object in a record as AAPL.close if there are several objects, and never overwrites a cell.
func (g *grid) fillNested(object node, several bool) {
	for _, field := range object.children {
		column := field.key
		if several && len(object.children) == 1 {
			column = object.key
		} else if at, taken := g.places[column]; several || taken && !g.rows[len(g.rows)-1].lacks(at) {
			column = object.key + "." + field.key
		}
		g.set(column, field.text)
	}
}

func (r Row) lacks(column int) bool { return column >= len(r.Cells) || r.Cells[column] == "" }
