package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/diag"
)

// A Notation is how a file writes its numbers. It is safe for concurrent use.
type Notation struct {
	decimal byte
	because diag.Text // what settled it, for messages
	typed   bool      // some cells were stored as numbers, and have a point whatever the text has
	guess   error     // the ambiguity, if only semicolons settled it
}

// String gives the decimal mark: "point" or "comma".
func (n Notation) String() string {
	if n.decimal == ',' {
		return "comma"
	}
	return "point"
}

// Numbers finds the decimal mark of some columns. The evidence is, in this order: Options.Decimal, a cell
// that can be read only one way, such a cell in the rows' other columns, and the separator. A cell that
// contradicts the outcome is refused when it is read.
func (t *Table) Numbers(rows []Row, columns ...int) (Notation, error) {
	n := Notation{decimal: '.', typed: t.Format != formatText}
	if t.options.Decimal != "" {
		n.decimal, n.because = decimalMarks[strings.ToLower(t.options.Decimal)], "{decimal} says"
		return n, nil
	}
	settles := func(row Row, cell string, mark byte) bool {
		if mark == '.' || mark == ',' {
			n.decimal, n.because = mark, diag.Textf("%.40q on line %d shows", cell, row.Line)
		}
		return mark == ',' || mark == '.' && !n.typed // a stored number says nothing of the text beside it
	}
	var place Place
	unclear, round := "", true
	for _, row := range rows {
		for _, column := range columns {
			cell := row.Cell(column)
			mark := decimalOf(cell)
			if settles(row, cell, mark) {
				return n, nil
			}
			if mark == either {
				if unclear == "" {
					place, unclear = row.Place, cell
				}
				f, _ := stripUnits(cell)
				round = round && strings.HasSuffix(f.digits, "0")
			}
		}
	}
	if unclear == "" || n.because != "" {
		return n, nil
	}
	for _, row := range rows {
		for _, cell := range row.Cells {
			if settles(row, cell, decimalOf(cell)) {
				return n, nil
			}
		}
	}
	f, _ := stripUnits(unclear)
	ambiguous := place.Errorf("%.40q is ambiguous, and nothing else in the file settles it; give {decimal=point} for %s, or {decimal=comma} for %s",
		unclear, f.withDecimal('.'), f.withDecimal(','))
	switch {
	case t.Separator == "comma":
		n.because = "the commas between cells show"
	case t.Separator == "semicolon" && strings.Contains(f.digits, ",") && !round: // round ones look like thousands
		n.decimal, n.because, n.guess = ',', "the semicolons between cells show", ambiguous
	default:
		return n, ambiguous
	}
	return n, nil
}

var decimalMarks = map[string]byte{".": '.', "point": '.', "dot": '.', ",": ',', "comma": ','}

// either stands for the decimal mark of a cell such as 1.234.
const either = '?'

// decimalOf gives the decimal mark that a cell calls for, or 0 if it says nothing.
func decimalOf(cell string) byte {
	if !strings.ContainsAny(cell, ".,") {
		return 0
	}
	f, ok := stripUnits(cell)
	if !ok {
		return 0
	}
	switch point, comma := f.withDecimal('.'), f.withDecimal(','); {
	case point == comma:
		return 0
	case comma == "":
		return '.'
	case point == "":
		return ','
	}
	return either
}

// Read reads a number as it is written, so 25% is 25. Ask [Missing] first.
func (n Notation) Read(cell string) (float64, error) {
	if x, ok := plain(cell, n.decimal); ok {
		return x, nil
	}
	return n.scaled(cell, 0)
}

// level reads a confidence level, 0.999 or 99.9, as a fraction.
func (n Notation) level(cell string) (float64, error) {
	level, err := n.Read(cell)
	if level >= 50 {
		return n.scaled(cell, -2)
	}
	return level, err
}

// scaled reads a number times a power of ten. It rounds once, so that 99.9% is exactly 0.999.
func (n Notation) scaled(cell string, power int) (float64, error) {
	if n.decimal != ',' && power == 0 && decimal(cell) {
		if x, err := strconv.ParseFloat(cell, 64); err == nil {
			return x, nil
		}
	}
	f, ok := stripUnits(cell)
	text := f.withDecimal(n.decimal)
	if text == "" && n.typed {
		text = f.withDecimal('.')
	}
	switch {
	case text == "" && n.because != "" && IsNumber(cell):
		return 0, diag.Errorf("%.40q is not a number with a decimal %s, which %s that the file has; write all numbers one way, or give {decimal}", cell, n, n.because)
	case !ok || text == "":
		return 0, fmt.Errorf("%.40q is not a number; write it like 1234.56", cell)
	}
	if power != 0 {
		exponent, err := strconv.ParseInt(strings.TrimLeft(f.exponent, "eE"), 10, 16)
		if f.exponent == "" || err == nil {
			text = strings.TrimSuffix(text, f.exponent) + "e" + strconv.Itoa(int(exponent)+power)
		}
	}
	return Number(text)
}

// NumberCell writes a number that a file stored as one, so that no notation can misread it.
func NumberCell(x float64, bits int) string {
	cell := strconv.FormatFloat(x, 'f', -1, bits)
	if len(cell) > 40 {
		return strconv.FormatFloat(x, 'e', -1, bits)
	}
	if at := len(cell) - 4; at > 0 && at <= 4 && cell[at] == '.' {
		cell += "0"
	}
	return cell
}
