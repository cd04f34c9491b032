// Package portfolio reads position files, and finds the series that positions need.
package portfolio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/internal/table"
	"github.com/montevar/montevar/sim"
)

var (
	// sizeColumns are the ways to say how much is held. Each row uses one.
	sizeColumns  = []string{"value", "quantity", "weight"}
	knownColumns = slices.Concat([]string{"asset"}, sizeColumns, []string{"book"})
)

// A File is what a position file holds.
type File struct {
	Positions []sim.Position
	// Weighted counts the positions that were given as a weight.
	Weighted int
}

// Read reads a CSV file with a row for each position. Its columns, in any order
// and letter case, are asset, an optional book, and value, quantity or weight.
// A weight is a share of capital, and becomes a Value.
func Read(path string, capital float64) (File, error) {
	t, err := table.Read(path)
	if err != nil {
		return File{}, err
	}
	return parse(t, capital)
}

func parse(t *table.Table, capital float64) (File, error) {
	if !(capital > 0) || math.IsInf(capital, 0) {
		return File{}, fmt.Errorf("--capital is %v; it must be a number above 0", capital)
	}
	header, body, err := t.Split()
	if err != nil {
		return File{}, err
	}
	columns, err := readHeader(header)
	if err != nil {
		return File{}, err
	}
	if len(body) == 0 {
		return File{}, fmt.Errorf("%s has no positions; it needs a row for each below its header", t.Path)
	}
	f := File{Positions: make([]sim.Position, len(body))}
	for i, row := range body {
		cells := make(map[string]string, len(columns))
		for j, column := range columns {
			cells[column] = row.Cells[j]
		}
		if f.Positions[i], err = readPosition(cells, capital); err != nil {
			return File{}, row.Errorf("%w", err)
		}
		f.Positions[i].Source = row.String()
		if cells["weight"] != "" {
			f.Weighted++
		}
	}
	return f, nil
}

// readHeader returns the columns' names in lower case.
func readHeader(header table.Row) (columns []string, err error) {
	for _, name := range header.Cells {
		column := strings.ToLower(name)
		switch {
		case !slices.Contains(knownColumns, column):
			return nil, header.Errorf("the column %.60q is unknown; %s", name, suggest.Hint(name, knownColumns))
		case slices.Contains(columns, column):
			return nil, header.Errorf("two columns are named %q; remove one", column)
		}
		columns = append(columns, column)
	}
	has := func(column string) bool { return slices.Contains(columns, column) }
	if !has("asset") || !slices.ContainsFunc(sizeColumns, has) {
		return nil, header.Errorf("the columns must include asset, and value, quantity or weight")
	}
	return columns, nil
}

// readPosition reads a row's cells, which are keyed by column.
func readPosition(cells map[string]string, capital float64) (sim.Position, error) {
	p := sim.Position{Asset: cells["asset"], Book: cells["book"]}
	if p.Asset == "" {
		return p, errors.New("the asset is empty; name a series of the prices")
	}
	for _, column := range []string{"asset", "book"} {
		if err := table.CheckName(cells[column]); err != nil {
			return p, fmt.Errorf("the %s %w", column, err)
		}
	}

	given := slices.DeleteFunc(slices.Clone(sizeColumns), func(column string) bool { return cells[column] == "" })
	switch {
	case len(given) == 0:
		return p, fmt.Errorf("%s has no value, quantity or weight; give one", p.Asset)
	case len(given) > 1:
		return p, fmt.Errorf("%s has both a %s and a %s; give only one", p.Asset, given[0], given[1])
	}
	size, err := table.Number(cells[given[0]])
	if err != nil {
		return p, fmt.Errorf("the %s of %s: %w", given[0], p.Asset, err)
	}
	switch given[0] {
	case "value":
		p.Value = size
	case "quantity":
		p.Quantity = size
	case "weight":
		p.Value = size * capital
	}
	if math.IsInf(p.Value, 0) {
		return p, fmt.Errorf("the weight of %s times --capital is too large a number; check both", p.Asset)
	}
	return p, nil
}
