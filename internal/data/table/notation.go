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
	// If only semicolons settled it, these say so as an error and as a warning.
	ambiguous error
	guess     diag.Warnings
}

// String gives the decimal mark: "point" or "comma".
func (n Notation) String() string {
	if n.decimal == ',' {
		return "comma"
	}
	return "point"
}

// Sure refuses a decimal mark that only the semicolons between cells suggest. In a size or a limit a wrong guess is a factor of 1,000.
func (n Notation) Sure() error { return n.ambiguous }

// Guess is the warning that only the semicolons between cells settled the decimal mark, if so.
func (n Notation) Guess() diag.Warnings { return n.guess }

// Numbers finds the decimal mark of some columns. The evidence is, in this order: Options.Decimal, the cells
// that can be read only one way, such a cell in the rows' other columns, and the separator. A cell that
// contradicts the outcome is refused when it is read.
func (t *Table) Numbers(rows []Row, columns ...int) (Notation, error) {
	n := Notation{decimal: '.', typed: t.Format != formatText}
	if t.options.Decimal != "" {
		n.decimal, n.because = decimalMarks[strings.ToLower(t.options.Decimal)], "{decimal} says"
		return n, nil
	}
	e := evidence{typed: n.typed && t.Format != formatJSON, round: true}
	for _, row := range rows {
		for _, column := range columns {
			if e.weigh(row, row.Cell(column)) {
				return e.settle(n), nil
			}
		}
	}
	place, unclear, round := e.place, e.unclear, e.round
	for r := 0; unclear != "" && e.votes == [2]int{} && r < len(rows); r++ {
		for _, cell := range rows[r].Cells {
			e.weigh(rows[r], cell)
		}
	}
	if unclear == "" || e.votes != [2]int{} {
		return e.settle(n), nil
	}
	f, _ := stripUnits(unclear)
	ambiguous := place.Errorf("%.40q is ambiguous, and nothing else in the file settles it; give {decimal=point} for %s, or {decimal=comma} for %s",
		unclear, f.withDecimal('.'), f.withDecimal(','))
	switch {
	case t.Separator == "comma":
		n.because = "the commas between cells show"
	case t.Format == formatJSON:
	case t.Separator == "semicolon" && strings.Contains(f.digits, ","):
		n.decimal, n.because, n.ambiguous = ',', "the semicolons between cells show", ambiguous
		other, flag := byte('.'), "point"
		if round { // as thousands tend to be
			n.decimal, n.because, other, flag = '.', "the round numbers show", ',', "comma"
		}
		n.guess = diag.Warnings{diag.Warnf(diag.DoubtfulDecimal, "%.40q is read as %s, though nothing in the file settles it; for %s give {decimal=%s}",
			unclear, f.withDecimal(n.decimal), f.withDecimal(other), flag).About(place.String())}
	default:
		return n, ambiguous
	}
	return n, nil
}

// evidence is what some cells say of the decimal mark.
type evidence struct {
	typed      bool
	votes      [2]int // for the point and the comma
	commaFirst bool
	because    [2]diag.Text
	// The first cell that can be read either way, and whether all such end in 0.
	place   Place
	unclear string
	round   bool
}

// weigh tells whether the cells so far are enough. A few stray ones cannot then decide.
func (e *evidence) weigh(row Row, cell string) bool {
	const lead = 50
	switch mark := decimalOf(cell); mark {
	case '.', ',':
		side := strings.IndexByte(".,", mark)
		if e.votes[side]++; e.votes[side] == 1 {
			e.commaFirst = e.votes[0] == 0 || e.commaFirst
			e.because[side] = diag.Textf("%.40q on line %d shows", cell, row.Line)
		}
	case either:
		if e.unclear == "" {
			e.place, e.unclear = row.Place, cell
		}
		f, _ := stripUnits(cell)
		e.round = e.round && strings.HasSuffix(f.digits, "0")
	}
	return e.votes[1] > e.votes[0]+lead || e.votes[0] > e.votes[1]+lead && !e.typed || e.typed && e.votes[1] > 0
}

// settle goes by the majority, and on a tie by the first. A stored number says nothing of the text beside it.
func (e *evidence) settle(n Notation) Notation {
	if n.because = e.because[0]; e.votes[1] > e.votes[0] || e.votes[1] == e.votes[0] && e.commaFirst || e.votes[1] > 0 && e.typed {
		n.decimal, n.because = ',', e.because[1]
	}
	return n
}

var decimalMarks = map[string]byte{".": '.', "point": '.', "dot": '.', ",": ',', "comma": ','}

// either stands for the decimal mark of a cell such as 1.234.
const either = '?'

// decimalOf gives the decimal mark that a cell calls for, or 0 if it says nothing.
func decimalOf(cell string) byte {
	if !strings.ContainsAny(cell, ".,") {
		return 0
	}
	if _, ok := plain(cell, '.'); ok && len(cell)-strings.IndexByte(cell, '.') != 4 && cell[len(cell)-1] != '.' { // the usual case
		return '.'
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
