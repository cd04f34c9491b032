// Package portfolio reads position files, and finds the series that positions need.
package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/sim"
)

var (
	// sizeColumns are the ways to say how much is held. Each row uses one.
	sizeColumns  = []string{"value", "quantity", "weight"}
	knownColumns = slices.Concat([]string{"asset"}, sizeColumns, []string{"id", "book", "fx", "type"}, termNames())
)

// MaxPositions is the limit on one file.
const MaxPositions = 500_000

var schema = table.Schema{Names: spellings, Limits: table.SmallFile(MaxPositions, "positions")}

// spellings has the other names that people give to the columns.
var spellings = func() table.Names {
	names := table.Names{
		"asset":    {"ticker", "symbol", "instrument", "security", "series", "asset name"},
		"value":    {"market value", "mv", "position value"},
		"quantity": {"qty", "shares", "units"},
		"weight":   {"weights", "allocation"},
		"id":       nil,
		"book":     {"desk"},
		"fx":       {"fx rate"},
		"type":     {"instrument type"},
	}
	for _, column := range termNames() {
		names[column] = nil
	}
	names["vol"], names["strike"] = []string{"volatility", "implied vol"}, []string{"strike price"}
	names["maturity"], names["expiry"] = []string{"maturity date"}, []string{"expiry date", "expiration", "expiration date"}
	names["multiplier"], names["dividend"], names["credit"] = []string{"contract size"}, []string{"dividend yield"}, []string{"credit spread"}
	return names
}()

// mostWarnings is how many warnings about rows are spelt out.
const mostWarnings = 5

// A File is what a position file holds.
type File struct {
	Positions []sim.Position
	// Weighted counts the positions that were given as a weight.
	Weighted int
	// Currency is the sign or code that the values are written with, or "".
	Currency string
	// Warnings point out the cells that look like mistakes.
	Warnings diag.Warnings
}

// Read reads a table with a row for each position. Its columns, in any order
// and letter case, are asset; value, quantity or weight; and any of id, book, fx, type and
// the contract terms. A weight is a share of capital, and becomes a Value.
func Read(path string, capital float64, options table.Options) (File, error) {
	t, err := table.ReadRecords(path, options, schema)
	if err != nil {
		return File{}, err
	}
	return parse(t, capital)
}

func parse(t *table.Records, capital float64) (File, error) {
	if !(capital > 0) || math.IsInf(capital, 0) {
		return File{}, diag.Errorf("{capital} is %v; it must be a number above 0", capital)
	}
	if err := checkHeader(t.Header); err != nil {
		return File{}, err
	}
	texts, err := takeTexts(t)
	if err != nil {
		return File{}, err
	}
	numbers, err := numberReaders(t)
	if err != nil {
		return File{}, err
	}
	if len(t.Body) == 0 {
		return File{}, fmt.Errorf("%s has no positions; it needs a row for each below its header", t.Path)
	}
	f := File{Positions: make([]sim.Position, len(t.Body))}
	for i, row := range t.Body {
		cells := t.Cells(row)
		p, err := readPosition(record{cells, texts, i}, numbers, capital)
		if err != nil {
			if table.IsTotal(cmp.Or(p.Asset, p.ID, p.Book)) {
				err = fmt.Errorf("%w (%w)", table.ErrTotal, err)
			}
			return File{}, row.Errorf("%w", err)
		}
		p.Source = row.String()
		f.Positions[i] = sim.Position(p)
		f.Warnings = append(f.Warnings, numbers.warnings(p, cells).About(p.Source)...)
		if cells["weight"] != "" {
			f.Weighted++
		}
	}
	if more := len(f.Warnings) - mostWarnings; more > 1 {
		f.Warnings = append(f.Warnings[:mostWarnings], diag.Warnf(diag.MoreWarnings, "%s has %d more cells that look like mistakes", t.Path, more))
	}
	var mixed diag.Warnings
	f.Currency, mixed = numbers.currency(t)
	f.Warnings = slices.Concat(f.Warnings, t.CommentWarnings(), mixed, numbers.weightWarnings(t), idWarnings(f.Positions))
	return f, checkBooks(f.Positions)
}

const (
	signShorts = "make the size of each short position negative, and then "
	useFX      = "give each value in the base currency and a foreign asset's exchange rate under fx, and then "
	keepOneDay = "keep the rows of one day, and then "
)

// beforeRemoving has the columns whose meaning would be lost with them.
var beforeRemoving = map[string]string{
	"side": signShorts, "direction": signShorts, "long/short": signShorts, "buy/sell": signShorts,
	"currency": useFX, "ccy": useFX, "date": keepOneDay, "as of": keepOneDay,
}

func checkHeader(header table.Row) error {
	for _, name := range header.Cells {
		if !slices.Contains(knownColumns, name) {
			return header.Errorf("the column %.60q is unknown; %s%s", name, beforeRemoving[strings.ToLower(name)], suggest.Column(name, knownColumns))
		}
	}
	has := func(column string) bool { return slices.Contains(header.Cells, column) }
	if !has("asset") && !has("type") || !slices.ContainsFunc(sizeColumns, has) {
		return header.Errorf("the columns must include asset, and value, quantity or weight")
	}
	return nil
}

func readPosition(r record, numbers readers, capital float64) (instrument.Position, error) {
	cells := r.cells
	for _, column := range []string{"id", "type", "fx"} { // an asset or a book may well be named NA
		if table.Missing(cells[column]) {
			cells[column] = ""
		}
	}
	p := instrument.Position{ID: cells["id"], Asset: cells["asset"], Book: norm.NFC.String(cells["book"]), FX: cells["fx"], Type: strings.ToLower(cells["type"])}
	if !p.Needs("asset") && table.Missing(p.Asset) {
		p.Asset = ""
	} else if p.Asset == "" {
		return p, errors.New("the asset is empty; name a series of the prices, or give cash the type cash")
	}
	for _, column := range []string{"id", "asset", "book", "fx", "type"} {
		if err := table.CheckName(cells[column]); err != nil {
			return p, fmt.Errorf("the %s %w", column, err)
		}
	}

	given := slices.DeleteFunc(slices.Clone(sizeColumns), func(column string) bool { return cells[column] == "" })
	switch {
	case len(given) == 0:
		return p, fmt.Errorf("%s has no value, quantity or weight; give one", p.Subject())
	case len(given) > 1:
		return p, fmt.Errorf("%s has both a %s and a %s; give only one", p.Subject(), given[0], given[1])
	}
	size, err := numbers[given[0]].Read(cells[given[0]])
	if err != nil {
		return p, fmt.Errorf("the %s of %s: %w", given[0], p.Subject(), err)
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
		return p, diag.Errorf("the weight of %s times {capital} is too large a number; check both", p.Subject())
	}
	err = readTerms(&p, r, numbers)
	return p, err
}
