package statement

// What the cells say of their columns, where a heading can mean two things, and what is wrong with the header.

import (
	"regexp"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
)

// share is that of a column's cells which pass a test, among those in rows with a number that are not missing. It is −1 if there are none.
func (s *Statement) share(c int, test func(string) bool) float64 {
	const enough = 2000
	passed, all := 0, 0
	for _, row := range s.Rows {
		if cell := row.Cell(c); !table.Missing(cell) && hasNumber(row.Row) {
			if all++; test(cell) {
				passed++
			}
			if all == enough {
				break
			}
		}
	}
	if all == 0 {
		return -1
	}
	return float64(passed) / float64(all)
}

// Number takes a word such as "shares" off a quantity.
func Number(cell string) string {
	at := strings.LastIndexAny(cell, "0123456789") + 1
	if at > 0 && at < len(cell) && unitWords[table.Bare(cell[at:])] {
		return cell[:at]
	}
	return cell
}

var unitWords = foldedSet("share shares shs unit units contracts stuck stk st 股 株 口 주")

func isAmount(cell string) bool { return table.Fraction.Holds(Number(cell)) }

func isSide(cell string) bool { return SignOf(cell) != 0 }

// isHold tells an analyst's advice from a trade.
func isHold(cell string) bool { return strings.EqualFold(cell, "hold") }

// ofTime matches a heading under which long and short are times.
var ofTime = regexp.MustCompile(`(?i)term|period|tax|gain|duration|maturity|tenor|horizon|bucket`)

// MayBeSide tells a tag whose cells all say long or short.
func (s *Statement) MayBeSide(c int) bool {
	heading := s.Columns[c].Heading
	isShort := func(cell string) bool { return strings.EqualFold(cell, "short") }
	return s.Columns[c].Field == Tag && !table.IsComment(heading) && !ofTime.MatchString(heading) && s.share(c, isShort) > 0 &&
		s.share(c, func(cell string) bool { return isShort(cell) || strings.EqualFold(cell, "long") }) == 1
}

// onlyInforms tells whether a download's heading stands beside our own, which it must not override.
func (s *Statement) onlyInforms(c int) bool {
	plain := func(fields ...Field) []int {
		return slices.DeleteFunc(slices.Clone(s.Of(fields...)), func(at int) bool { return !s.Columns[at].Plain() })
	}
	column, sizes := s.Columns[c], plain(Quantity, Value, Weight)
	switch {
	case column.Field == Type:
		return len(plain(Type)) > 0
	case column.Field == Side:
		return column.OfTrades()
	case !column.Field.IsSize() || len(sizes) == 0 || column.Field == Value && len(plain(Value, Weight)) == 0:
		return false
	}
	return !slices.ContainsFunc(s.Rows, func(row Row) bool { // It may be the only size of some row.
		return !table.Missing(row.Cell(c)) && !slices.ContainsFunc(row.Cells, IsTotal) && !slices.ContainsFunc(sizes, func(at int) bool { return !table.Missing(row.Cell(at)) })
	})
}

// isShortSide tells whether a column has the short side of a field: the other column says long, or no row has both.
func (s *Statement) isShortSide(c int, field Field) bool {
	if !s.Has(field) {
		return false
	}
	long := s.Of(field)[0]
	held := func(cell string) bool { return strings.ContainsAny(cell, "123456789") }
	return slices.Contains(wordsOf(s.Columns[long].Heading), "long") || !slices.ContainsFunc(s.Rows, func(row Row) bool {
		return held(row.Cell(c)) && held(row.Cell(long)) && !slices.ContainsFunc(row.Cells, MayBeTotal)
	})
}

func (s *Statement) weighCells(isSeries func(string) bool) {
	for c, column := range s.Columns {
		if field := s.fieldByCells(c, column, isSeries); field != column.Field {
			s.Columns[c].Field, s.Columns[c].rank = field, max(column.rank, downloadRank)
		}
	}
	s.index()
	for _, c := range s.Of(Amount) {
		switch {
		case s.Has(Quantity) && !s.Has(Value), !s.Has(Value) && (namesCurrency(s.Columns[c].Heading) || s.share(c, hasCurrency) > 0.5):
			s.Set(c, Value)
		case s.Has(Value) && !s.Has(Quantity) && s.Has(Price):
			s.Set(c, Quantity)
		case s.Has(Value) || s.Has(Quantity) || s.Has(Weight):
			s.Set(c, Tag)
		}
	}
	if !s.Has(Asset) { // A column of the series' own names holds the assets, whatever its heading.
		for _, c := range s.Of(Tag, ID) {
			if s.Columns[c].Heading != "" && !table.IsComment(s.Columns[c].Heading) && s.share(c, isSeries) >= 0.5 && !s.namesSeries(isSeries) && s.varies(c) {
				s.Set(c, Symbol)
			}
		}
	}
}

func hasCurrency(cell string) bool { return table.Currency(cell) != "" }

func namesCurrency(heading string) bool {
	return strings.ContainsAny(heading, "$€£¥") || slices.ContainsFunc(labelWords(heading), func(word string) bool { return IsCurrency(strings.ToUpper(word)) })
}

func (s *Statement) namesSeries(isSeries func(string) bool) bool {
	return slices.ContainsFunc(s.Of(Symbol, Identifier, Name, Underlying), func(c int) bool { return s.share(c, isSeries) > 0 })
}

// varies is false for a column such as the fund's own ticker, which every row repeats.
func (s *Statement) varies(c int) bool {
	return len(s.Rows) == 1 || slices.ContainsFunc(s.Rows, func(row Row) bool { return row.Cell(c) != s.Rows[0].Cell(c) && row.Cell(c) != "" })
}

func (s *Statement) fieldByCells(c int, column Column, isSeries func(string) bool) Field {
	switch field := column.Field; {
	case field == trade:
		return Tag
	case field == FX && s.share(c, func(cell string) bool { return table.IsNumber(cell) && !isSeries(cell) }) > 0.5: // today's rate, and no series
		return Tag
	case field == Type && !s.Has(Asset) && s.share(c, func(cell string) bool { return len(cell) > 1 && isSide(cell) }) == 1:
		return Side
	case field == Type && !s.Has(Asset) && s.typesAccounts(c, isSeries):
		return Margin
	case s.Has(Asset) && !column.Plain() && s.onlyInforms(c):
		return Tag
	case field == ShortQuantity && !s.isShortSide(c, Quantity), field == ShortValue && !s.isShortSide(c, Value): // as short interest
		return Tag
	case s.Plain || column.Own() && field != Value:
		return field
	case field == Value && inPercent(column.Heading):
		return Weight
	case field.IsSize() || field == Price:
		if numbers := s.share(c, isAmount); numbers < 0 || numbers >= 0.5 || column.Own() {
			return field
		} else if field == Quantity && s.share(c, isSide) == 1 {
			return Side
		} else if field == Quantity && s.share(c, func(cell string) bool { return ClassOf(cell) != Unknown }) < 1 { // Holding, Position
			return Name
		}
		return Tag
	case field == Margin && s.share(c, isAmount) > 0.5 && (inPercent(column.Heading) || s.share(c, func(cell string) bool { return cell == "0" || cell == "1" }) < 1):
		return Tag
	case field == Side && table.Bare(column.Heading) != "side" && (s.share(c, isSide) <= 0 || s.share(c, isHold) > 0):
		return Tag
	case field == Right && s.share(c, func(cell string) bool { return RightOf(cell) != "" }) == 0:
		return Tag
	case field == Book && s.share(c, table.IsPercent) > 0.5:
		return Weight
	}
	return column.Field
}

// typesAccounts tells whether Cash in a column means a cash account, as against a margin account. No other class then occurs, and it is said of securities.
func (s *Statement) typesAccounts(c int, isSeries func(string) bool) bool {
	if s.share(c, func(cell string) bool { return ClassOf(cell) != Unknown && ClassOf(cell) != Cash }) > 0 {
		return false
	}
	rows := 0
	for _, row := range s.Rows {
		if cell := strings.ToLower(row.Cell(c)); cell != "cash" && cell != "margin" && cell != "short" {
			continue
		}
		symbol := ""
		if s.Has(Symbol) {
			symbol = row.Cell(s.Of(Symbol)[0])
		}
		if !table.Missing(symbol) && !IsCurrency(symbol) && !IsCash(symbol) {
			if rows++; isSeries(symbol) || !strings.EqualFold(row.Cell(c), "cash") {
				return true
			}
		}
	}
	return rows > 1 && 2*rows > len(s.Rows)
}

func (s *Statement) problemf(format string, args ...any) {
	s.Problems = append(s.Problems, s.Header.Errorf(format, args...))
}

// checkHeader takes a misspelt column for what was meant, so that its rows can be checked too.
func (s *Statement) checkHeader() {
	for c, column := range s.Columns {
		if column.Field != Tag || meaningOf(column.Heading).field != Tag {
			continue
		}
		if meant := misspelt(column.Heading); meant != Tag {
			s.problemf("the column %.60q is unknown; did you mean %q?", column.Heading, meant)
			s.Set(c, meant)
		} else if meant := withUnknownUnit(column.Heading); meant != Tag && !s.Has(meant) && (s.Has(Asset) || !s.hasSize()) {
			s.problemf("the heading %.60q has a note or a unit that is unknown; convert its numbers if need be, and head it %q", column.Heading, meant)
			s.Set(c, meant)
		}
	}
	for _, field := range append([]Field{Symbol}, OwnFields...) {
		if columns := s.Of(field); len(columns) > 1 && s.rivals(columns[0], columns[1]) {
			s.problemf("two columns are named %q, or mean it; remove one", field)
		}
	}
	switch {
	case !s.Readable() && !s.Has(Amount):
		s.problemf("the columns must include asset, and value, quantity or weight; the headings here are %.300q, so rename those that hold them", strings.Join(s.headings(), ", "))
	case s.Has(Amount):
		s.problemf("%.60q could be a number of units or an amount of money; head it quantity or value", s.Columns[s.Of(Amount)[0]].Heading)
	}
}

// rivals tells whether two columns have the same heading, and other cells.
func (s *Statement) rivals(a, b int) bool {
	one, other := s.Columns[a], s.Columns[b]
	same := strings.EqualFold(one.Heading, other.Heading) || s.Plain && table.Bare(one.Heading) == table.Bare(other.Heading) && !one.Field.IsSize()
	return same && (s.Plain || slices.ContainsFunc(s.Rows, func(row Row) bool { return row.Cell(a) != row.Cell(b) }))
}

// Readable tells whether the columns say what is held, and how much.
func (s *Statement) Readable() bool {
	return len(s.Of(Asset, Symbol, Identifier, Name, Underlying, Type)) > 0 && s.hasSize() && !s.Has(Amount)
}

func (s *Statement) hasSize() bool { return len(s.Of(Quantity, Value, Weight, Notional, Amount)) > 0 }

func (s *Statement) headings() (all []string) {
	for _, column := range s.Columns {
		if column.Heading != "" {
			all = append(all, column.Heading)
		}
	}
	return all
}
