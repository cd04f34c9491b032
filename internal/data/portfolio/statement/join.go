package statement

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/montevar/montevar/internal/data/table"
)

// The tables that continue the main one: the same columns for another account, or other columns for other assets.

func (s *Statement) join(main *part, parts []*part) error {
	s.Columns = slices.Clone(main.columns)
	joined := s.continuing(main, parts)
	titles, first, held := map[string]bool{}, periodIn(joined[0].title), sync.OnceValue(joined[0].names)
	for _, p := range joined {
		if SideOfSection(p.title) == 0 && p.sameColumns(main) {
			titles[p.title] = true
		}
		if day := periodIn(p.title); day != first && day != "" && first != "" && p.repeats(held()) {
			s.Problems = append(s.Problems, p.Errorf("this table is as of %.40q, and that on line %d as of %.40q; keep the positions of one day", day, joined[0].Line, first))
			break
		}
	}
	titled := len(joined) > 1 && len(titles) == len(joined) && !titles[""]
	for _, p := range joined {
		if s.add(p, main, titled); len(s.Columns) > table.MaxColumns {
			return table.Beyond(table.MaxColumns, "columns")
		}
		if len(s.Rows)*len(s.Columns) > table.MaxCells {
			return table.Beyond(table.MaxCells, "cells")
		}
	}
	return nil
}

var (
	monthOrQuarter = regexp.MustCompile(`(?i)\b((jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*|Q[1-4]) \d{4}\b`)
	// sumTitle is that of a table which adds up the others.
	sumTitle = regexp.MustCompile(`(?i)^(all (accounts|portfolios)|combined|consolidated|total)( (accounts|holdings|positions|portfolio|summary))?:?$`)
)

func periodIn(title string) string {
	return cmp.Or(table.DateIn(title), monthOrQuarter.FindString(title))
}

// continuing lists the main table and those that continue it, in their order.
func (s *Statement) continuing(main *part, parts []*part) (joined []*part) {
	alike := 0
	for _, p := range parts {
		if p.sameColumns(main) && !sumTitle.MatchString(p.title) && !p.ofOtherThings() {
			alike++
		}
	}
	names := sync.OnceValue(main.names)
	for _, p := range parts {
		switch {
		case p.sameColumns(main) && alike > 0 && (sumTitle.MatchString(p.title) || p.ofOtherThings()):
			s.leaveOut(p, main)
		case p == main || p.sameColumns(main):
			joined = append(joined, p)
		case !slices.ContainsFunc(p.body, hasNumber):
		case p.holdsLike(main) && (p.fields["strike"] > 0 || !p.repeats(names())):
			joined = append(joined, p)
		default:
			s.leaveOut(p, main)
		}
	}
	return joined
}

// holdsLike tells whether a table of other columns says as much of its positions as the main one.
func (p *part) holdsLike(main *part) bool {
	valued := p.fields[Value]+p.fields[Price] > 0 || main.fields[Value] == 0
	return p.fields[Quantity] > 0 && p.has(Field.NamesAsset) && valued && !p.ofTrades() && !p.ofOtherThings() && !main.ofTrades()
}

// leaveOut notes a table that may hold positions or cash. Above the main one, a table without sizes is a title.
func (s *Statement) leaveOut(p, main *part) {
	if p.Line > main.Line || p.holdsPositions() {
		s.Others = append(s.Others, p.Row)
	}
}

// sameColumns lets the first heading differ, as it may name the section.
func (p *part) sameColumns(other *part) bool {
	for c := range max(len(p.Cells), len(other.Cells)) {
		if p.Cell(c) != other.Cell(c) && (c > 0 || p.columns[0].Field != Tag || other.columns[0].Field != Tag) {
			return false
		}
	}
	return true
}

// names are the cells that name the assets of the rows with numbers.
func (p *part) names() map[string]bool {
	names := map[string]bool{}
	for _, row := range p.body {
		for c, column := range p.columns {
			if cell := row.Cell(c); column.Field.NamesAsset() && column.Field != Underlying && !table.Missing(cell) && !IsTotal(cell) && !IsCash(cell) && hasNumber(row) {
				names[cell] = true
			}
		}
	}
	return names
}

// repeats tells whether most of a table's names are among some others.
func (p *part) repeats(others map[string]bool) bool {
	names, repeated := p.names(), 0
	for name := range names {
		if others[name] {
			repeated++
		}
	}
	return 2*repeated > len(names)
}

// add appends a table's rows, with its cells moved under the columns of the same headings.
func (s *Statement) add(p, main *part, titled bool) {
	var places []int
	if !p.sameColumns(main) {
		for _, column := range p.columns {
			at := slices.IndexFunc(s.Columns, func(c Column) bool { return c.Heading == column.Heading })
			if at < 0 || slices.Contains(places, at) {
				at, s.Columns = len(s.Columns), append(s.Columns, column)
			}
			places = append(places, at)
		}
	}
	if p != main {
		s.Joined = append(s.Joined, p.Row)
	}
	apart, above := false, p.Line
	s.Rows = slices.Grow(s.Rows, len(p.body))
	for _, row := range s.WithoutNotes(append([]table.Row{p.Row}, p.body...))[1:] {
		apart, above = apart || row.Line > above+1, row.Line
		for _, cell := range row.Cells {
			above += strings.Count(cell, "\n")
		}
		if places != nil {
			cells := make([]string, len(s.Columns))
			for c, at := range places {
				cells[at] = row.Cell(c)
			}
			row.Cells = cells
		}
		one := Row{Row: row, Title: p.title, Apart: apart}
		if titled {
			one.Section = p.title
		}
		s.Rows = append(s.Rows, one)
	}
}
