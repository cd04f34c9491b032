package layout

import (
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
)

// Rows whose cells do not line up with the header.

// shiftHeader aligns a header that has spaces for separators, or no cell for the row names, as R writes it. A number split at a
// separator also makes a row too long, but it leaves a piece without decimals.
func (b *block) shiftHeader() {
	if last := len(b.head) - 1; last >= 0 && len(b.head[last].Cells) == 1 && b.Format == "text" && b.lines == nil {
		if words := strings.Fields(b.head[last].Cells[0]); len(words) == len(b.body[0].Cells) && roleOf(words[min(b.date, len(words)-1)]) == date {
			b.head = append(slices.Clip(b.head[:last]), table.Row{Place: b.head[last].Place, Cells: words})
		}
	}
	if len(b.head) != 1 || b.Format != "text" || b.lines != nil || b.beside || b.date > 1 {
		return
	}
	header := b.head[0]
	dated := roleOf(header.Cell(0)) == date
	if header.Cell(0) == "" || dated != (b.date == 1) || slices.ContainsFunc(b.body, func(row table.Row) bool { return len(row.Cells) != len(header.Cells)+1 }) {
		return
	}
	if dated || !slices.ContainsFunc(b.kinds[1:], func(k kind) bool { return !k.fractional }) {
		header.Cells = append([]string{""}, header.Cells...)
		b.head = []table.Row{header}
	}
}

// checkWidths refuses a row of text whose cells are misaligned: one with more cells than the header names,
// or one that stops short in a file that does not usually leave off its empty cells.
func (b *block) checkWidths(picks []pick) error {
	if b.Format != "text" || b.lines != nil || b.beside {
		return nil
	}
	width, needed := 0, 0
	for _, row := range b.head {
		width = max(width, len(row.Cells))
	}
	if len(b.head) == 0 {
		width = len(b.body[0].Cells)
	}
	for _, p := range picks {
		needed = max(needed, p.column+1)
	}
	var odd []table.Row
	short, keepsEmpty := 0, b.Separator == "spaces" // where an empty cell cannot be seen
	for _, row := range b.body {
		keepsEmpty = keepsEmpty || row.Cells[len(row.Cells)-1] == ""
		switch n := len(row.Cells); {
		case n > width && slices.ContainsFunc(row.Cells[width:], table.IsNumber):
			odd = append(odd, row)
		case n < needed && hasNumber(row, b.date):
			odd, short = append(odd, row), short+1
		}
	}
	if len(odd) == 0 || len(odd) == short && short >= 3 && !keepsEmpty {
		return nil
	}
	return &rowsError{odd[0].Errorf("the number of cells is %d, but the table has %d columns; give every row a cell for each, and put quotation marks around a number that holds the separator",
		len(odd[0].Cells), width), odd}
}
