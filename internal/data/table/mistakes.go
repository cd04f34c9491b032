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

// CommentWarnings point out the comments that could be records.
func (r *Records) CommentWarnings() diag.Warnings {
	if len(r.Commented) == 0 {
		return nil
	}
	first, others := r.Commented[0], ""
	if more := len(r.Commented) - 1; more > 0 {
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
	return cell != "" && !isDigit(cell[0]) && slices.Contains(totals, bare(cell))
}
