package portfolio

// A row's cells by their fields, and the numbers in them.

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// quantities are what the fields of numbers measure.
var quantities = func() map[statement.Field]table.Quantity {
	all := map[statement.Field]table.Quantity{
		statement.Value: table.Amount, statement.Quantity: table.Amount, statement.Notional: table.Amount, statement.Price: table.Amount, statement.Weight: table.Fraction,
		statement.ShortQuantity: table.Amount, statement.ShortValue: table.Amount,
	}
	ofUnit := map[instrument.Unit]table.Quantity{
		instrument.Amount: table.Amount, instrument.Percent: table.Percent, instrument.Fraction: table.Fraction, instrument.Years: table.Years,
	}
	for _, term := range statement.Terms {
		if term.Of != nil {
			all[statement.Field(term.Name)] = ofUnit[term.Unit]
		}
	}
	return all
}()

// sizes are the ways to say how much is held, in order of preference.
var sizes = []statement.Field{statement.Quantity, statement.Value, statement.Weight, statement.Notional}

// readNotation finds the decimal mark, and each column's unit.
func (g *reading) readNotation() {
	var columns []int
	for c, column := range g.Columns {
		if _, numeric := quantities[column.Field]; numeric {
			columns = append(columns, c)
		}
	}
	rows := make([]table.Row, len(g.Rows))
	for i, row := range g.Rows {
		for _, c := range g.Of(statement.Quantity) {
			if c < len(row.Cells) {
				row.Cells[c] = statement.Number(row.Cells[c])
			}
		}
		rows[i] = row.Row
	}
	notation, err := g.Numbers(rows, columns...)
	if err == nil {
		err = notation.Sure()
	}
	g.refuse(g.Header.Line, err)
	g.numbers = map[int]table.Column{}
	for _, c := range columns {
		column := g.Columns[c]
		g.numbers[c], err = table.NewColumn(notation, quantities[column.Field], string(column.Field), column.Unit())
		switch {
		case err == nil:
		case g.Plain || column.Own() && g.strict || column.Field.IsSize() && len(g.Of(sizes...)) == 1:
			g.refuse(g.Header.Line, g.Header.Errorf("%w", err))
		default: // as Dividend ($)
			g.Set(c, statement.Tag)
		}
	}
}

// cell gives the first of a field's cells that is not missing, and its column.
func (g *reading) cell(row statement.Row, field statement.Field) (text string, column int) {
	for i, c := range g.Of(field) {
		if i > 0 && field == statement.Value && !g.joinsUnlike() { // A second value may be in another currency.
			break
		}
		if text = row.Cell(c); !table.Missing(text) {
			return text, c
		}
	}
	return "", -1
}

func (g *reading) joinsUnlike() bool { return len(g.Columns) > len(g.Header.Cells) }

func (g *reading) text(row statement.Row, field statement.Field) string {
	text, _ := g.cell(row, field)
	return text
}

// amount reads a field, less its short side if that has a column of its own. It is false if the cells are missing.
func (g *reading) amount(row statement.Row, field statement.Field) (x float64, given bool, err error) {
	if text, c := g.cell(row, field); c >= 0 {
		x, err = g.numbers[c].Read(text)
		given = true
	}
	if !g.twoSided || err != nil {
		return x, given, err
	}
	if text, c := g.cell(row, field.Short()); c >= 0 {
		short, err := g.numbers[c].Read(text)
		return x - math.Abs(short), true, err
	}
	return x, given, nil
}

// number is false for a cell that is missing, and for one that cannot be read.
func (g *reading) number(row statement.Row, field statement.Field) (x float64, ok bool) {
	x, given, err := g.amount(row, field)
	return x, given && err == nil
}

// anyCell tells whether one of a row's cells in some columns passes a test.
func anyCell(row statement.Row, columns []int, test func(string) bool) bool {
	return slices.ContainsFunc(columns, func(c int) bool { return row.Cell(c) != "" && test(row.Cell(c)) })
}

// use notes that a row's cells of some fields have shaped its position, so that their columns are no tags.
func (g *reading) use(h *holding, fields ...statement.Field) {
	for _, field := range fields {
		if _, c := g.cell(h.Row, field); c >= 0 {
			g.used[c] = true
		}
	}
}
