package layout

// An exchange may list several rows a day under one symbol: the stock, a block deal, a bond. A column of text tells them apart.

import (
	"cmp"
	"slices"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
)

// classColumns are a long table's columns of text, its key aside.
type classColumns struct {
	*block
	key    int
	counts map[int]map[string]int // by column and text, made on demand
}

// A class is the rows with one text in a column.
type class struct {
	column int
	text   string
}

// keepOne leaves out the rows whose prices contradict those of a commoner class. Where no class is the usual one, such a day is a fault.
// Each quote's Line holds its row of the body.
func (cs *classColumns) keepOne(s *Series) {
	byDay := func(p, q Quote) int { return cmp.Compare(p.Day, q.Day) }
	if !slices.IsSortedFunc(s.Quotes, byDay) {
		slices.SortStableFunc(s.Quotes, byDay)
	}
	beaten, clashes := map[int32]bool{}, map[class]int{}
	kept := Quote{Line: -1}
	for _, q := range s.Quotes {
		if kept.Line < 0 || q.Day != kept.Day {
			kept = q
		}
		if q.Value == kept.Value {
			continue
		}
		c, usual := cs.tellingApart(cs.body[kept.Line], cs.body[q.Line])
		if !usual {
			if c >= 0 {
				s.Faults = append(s.Faults, Fault{Day: q.Day, Why: twoPrices(s.Name, cs.body[kept.Line], cs.body[q.Line], cs.key, c)})
			}
			continue
		}
		text := func(q Quote) string { return cs.body[q.Line].Cell(c) }
		if cs.counts[c][text(q)] > cs.counts[c][text(kept)] {
			kept, q = q, kept
		}
		if len(beaten) == 0 {
			s.Warnings = append(slices.Clip(s.Warnings), diag.Warnf(diag.OtherRows,
				"it has several rows a day; those with %.40q in column %d are read, and not those with %.40q", text(kept), c+1, text(q)))
		}
		beaten[q.Line] = true
		clashes[class{c, text(q)}]++
	}
	if len(beaten) > 0 {
		cs.drop(s, beaten, clashes)
	}
}

// drop takes out the beaten rows. A class that is beaten on most of its days is another security, and goes altogether.
// One that is not has taken the other's place, as when a stock moves to another board.
func (cs *classColumns) drop(s *Series, beaten map[int32]bool, clashes map[class]int) {
	columns, rows := map[int]bool{}, map[class]int{}
	for c := range clashes {
		columns[c.column] = true
	}
	for _, q := range s.Quotes {
		for c := range columns {
			rows[class{c, cs.body[q.Line].Cell(c)}]++
		}
	}
	s.Quotes = slices.DeleteFunc(s.Quotes, func(q Quote) bool {
		for c := range columns {
			if own := (class{c, cs.body[q.Line].Cell(c)}); 2*clashes[own] >= rows[own] {
				return true
			}
		}
		return beaten[q.Line]
	})
}

func twoPrices(name string, first, second table.Row, key, c int) func() error {
	place, one, other := second.Place, first.Cell(c), second.Cell(c)
	return func() error {
		return place.Errorf("%.40q has a price for both %.40q and %.40q in column %d; keep the rows of one, or join columns %d and %d into one name", name, one, other, c+1, key+1, c+1)
	}
}

// tellingApart gives a column of text in which two rows differ, or −1. It prefers one in which most rows of the table are of one, usual class.
func (cs *classColumns) tellingApart(one, other table.Row) (column int, usual bool) {
	column = -1
	for c, k := range cs.kinds {
		if c == cs.key || k.words == 0 || k.numeric() || k.clock || k.dated || one.Cell(c) == other.Cell(c) {
			continue
		}
		if cs.usualClass(c) {
			return c, true
		}
		if column < 0 {
			column = c
		}
	}
	return column, false
}

// usualClass counts a column's texts, and keeps the counts only if one has most rows.
func (cs *classColumns) usualClass(c int) bool {
	if _, counted := cs.counts[c]; !counted {
		if cs.counts == nil {
			cs.counts = map[int]map[string]int{}
		}
		counts := map[string]int{}
		cs.counts[c] = nil
		for _, row := range cs.body {
			if counts[row.Cell(c)]++; 2*counts[row.Cell(c)] > len(cs.body) {
				cs.counts[c] = counts
			}
		}
	}
	return cs.counts[c] != nil
}
