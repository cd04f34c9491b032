package forecastfile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/analysis/backtest/judge"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/format"
)

const (
	defaultAsset, defaultModel = "portfolio", "external"
	// largest keeps the tests' sums of squares finite.
	largest = 1e50
	// rounding is how far, as a share of VaR, ES may lie below it.
	rounding = 1e-9

	signRule = "losses, VaR and ES are positive when money is lost"
)

// spellings has the other names that people give to the columns. A P&L has the other sign, so it is no loss.
var spellings = table.Names{
	"date": {"day", "as of", "datum", "fecha"}, "asset": {"ticker", "symbol", "series"}, "model": {"method"},
	"level": {"confidence", "confidence level"}, "var": {"value at risk"}, "es": {"expected shortfall", "cvar"},
	"loss": {"losses", "realised loss", "realized loss", "actual loss"},
}

var quantities = map[string]table.Quantity{"level": table.Level, "var": table.Loss, "es": table.Loss, "loss": table.Loss}

// A key names a track.
type key struct {
	asset, book, model string
	level              float64
}

func (k key) String() string {
	return fmt.Sprintf("%s under %s at %v", judge.Subject(k.asset, k.book), k.model, k.level)
}

// A forecast is one row.
type forecast struct {
	table.Place
	date                  civil.Date
	valueAtRisk, es, loss float64
	hasES                 bool
}

// A layout knows the columns of a file.
type layout struct {
	index   map[string]int
	level   float64 // of every row, without a level column
	numbers map[string]table.Column
}

func readHeader(header table.Row, level float64) (l layout, warnings diag.Warnings, err error) {
	l = layout{index: map[string]int{}, level: level}
	for i, name := range header.Cells {
		if slices.Contains(columns, name) {
			l.index[name] = i
		} else {
			warnings = append(warnings, diag.Warnf(diag.UnknownColumn, "the column %.60q is unknown, and was left out; %s", name, suggest.Column(name, columns)).About(header.Path))
		}
	}
	for _, column := range []string{"date", "var", "loss"} {
		if !l.has(column) {
			return l, nil, header.Errorf("there is no %s column; the file needs date, level, var and loss (a profit is a negative loss), "+
				"and may have es, asset, book and model", column)
		}
	}
	if !l.has("level") && level == 0 {
		return l, nil, header.Errorf("there is no level column; add one, or give the one level of all rows, as {level=99}")
	}
	return l, warnings, nil
}

func (l layout) has(column string) bool {
	_, ok := l.index[column]
	return ok
}

func (l layout) key(row table.Row) (k key, err error) {
	if k.asset, err = l.name(row, "asset", defaultAsset); err != nil {
		return k, err
	}
	if l.has("book") && row.Cells[l.index["book"]] != "" { // An empty cell is the whole asset.
		if k.book, err = l.name(row, "book", ""); err != nil {
			return k, err
		}
	}
	if k.model, err = l.name(row, "model", defaultModel); err != nil {
		return k, err
	}
	k.level = l.level
	if l.has("level") {
		k.level, err = l.parseLevel(row.Cells[l.index["level"]])
	}
	return k, err
}

func (l layout) name(row table.Row, column, otherwise string) (string, error) {
	if !l.has(column) {
		return otherwise, nil
	}
	name := format.Unprotect(row.Cells[l.index[column]])
	if name == "" {
		return "", fmt.Errorf("the %s is empty; name it, or remove the column", column)
	}
	if err := table.CheckName(name); err != nil {
		return "", fmt.Errorf("the %s %w", column, err)
	}
	return name, nil
}

// parseLevel reads 0.99, 99% or 99. It refuses 0.01, which is most likely the tail's probability.
func (l layout) parseLevel(cell string) (float64, error) {
	level, err := l.numbers["level"].Read(cell)
	if err != nil && table.IsNumber(cell) { // under the other decimal mark
		return 0, fmt.Errorf("level: %w", err)
	}
	if err != nil || level < 0.5 || level >= 1 {
		return 0, fmt.Errorf("the level %.40q is not a confidence level from 0.5 to below 1; write a 1%% tail as 0.99, 99%% or 99", cell)
	}
	return level, nil
}

func (l layout) forecast(row table.Row, date civil.Date) (f forecast, err error) {
	f.Place, f.date = row.Place, date
	if f.valueAtRisk, err = l.amount(row, "var"); err != nil {
		return f, err
	}
	if f.loss, err = l.amount(row, "loss"); err != nil {
		return f, err
	}
	f.hasES = l.has("es") && row.Cells[l.index["es"]] != ""
	if !f.hasES {
		return f, nil
	}
	f.es, err = l.amount(row, "es")
	switch {
	case err != nil || f.es >= f.valueAtRisk-rounding*math.Abs(f.valueAtRisk):
		return f, err
	case f.valueAtRisk < 0:
		return f, fmt.Errorf("ES %v is below VaR %v, and both are negative; flip their signs: %s", f.es, f.valueAtRisk, signRule)
	}
	return f, fmt.Errorf("ES %v is below VaR %v, though it is the mean of the losses beyond VaR; check that the columns are not swapped", f.es, f.valueAtRisk)
}

func (l layout) amount(row table.Row, column string) (float64, error) {
	cell := row.Cells[l.index[column]]
	x, err := l.numbers[column].Read(cell)
	switch {
	case cell == "":
		err = errors.New("the cell is empty; fill it, or remove the row")
	case math.Abs(x) > largest:
		err = fmt.Errorf("%.40q is too large a number; check its exponent", cell)
	}
	if err != nil {
		return 0, fmt.Errorf("%s: %w", column, err)
	}
	return x, nil
}
