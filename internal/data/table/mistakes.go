package table

// Signs of a mistake in a table of records.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/montevar/montevar/internal/diag"
)

// CommentedBelow gives the comments below a header that could be records: as wide as it, and with a number.
func (t *Table) CommentedBelow(header Row) []Row {
	return slices.DeleteFunc(slices.Clone(t.commented), func(row Row) bool { return row.Line <= header.Line || len(row.Cells) != len(header.Cells) })
}

// CommentWarnings point out such comments.
func CommentWarnings(commented []Row) diag.Warnings {
	if len(commented) == 0 {
		return nil
	}
	first, others := commented[0], ""
	if more := len(commented) - 1; more > 0 {
		others = fmt.Sprintf(", with %d more", more)
	}
	return diag.Warnings{diag.Warnf(diag.CommentedRow, "%.40q starts with #, so the row was left out as a comment%s; "+
		"to count it, remove the # or put another column first", first.Cells[0], others).About(first.String())}
}

// Currency gives the sign or code that a number is written with, if any.
func Currency(cell string) string {
	if decimal(cell) && !strings.Contains(cell, "$") { // the usual case
		return ""
	}
	f, ok := stripUnits(cell)
	if !ok {
		return ""
	}
	before, after, _ := strings.Cut(cell, f.digits)
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.L, unicode.Sc) {
			return unicode.ToUpper(r)
		}
		return -1
	}, before+strings.TrimPrefix(after, f.exponent))
}

// ErrTotal explains a row that cannot be read, and whose label [IsTotal] recognises.
var ErrTotal = errors.New("this looks like a row of totals; remove it")

var totals = []string{"total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totale", "totaal"}

// IsTotal tells whether a cell labels a row of sums. It could also be an asset's name.
func IsTotal(cell string) bool {
	return cell != "" && !isDigit(cell[0]) && slices.Contains(totals, Bare(cell))
}
