package table

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unsafe"

	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/slab"
)

// pieceSize is how many bytes one processor splits at a time.
const pieceSize = 256 << 10

// readText splits text into rows.
func (t *Table) readText(text string) error {
	text = unixLines(text)
	place := Place{t.Path, 1}
	sep, rest, declared := declaredSeparator(text)
	if declared {
		text, place.Line = rest, 2
	} else {
		sep = findSeparator(text)
	}
	t.Format, t.Separator = formatText, sep.name

	var pieces []splitter
	total := 0
	for quoted := strings.Contains(text, `"`); text != ""; {
		size := len(text)
		if !quoted && size > pieceSize { // a quoted cell may hold a line break
			size = pieceSize + lineLength(text[pieceSize:])
		}
		pieces = append(pieces, splitter{separator: sep, text: text[:size], place: place})
		place.Line += strings.Count(text[:size], "\n")
		total, text = total+sep.count(text[:size]), text[size:]
	}
	if total-len(pieces) >= t.limits.Cells {
		return fmt.Errorf("%s: %w", t.Path, Beyond(t.limits.Cells, "cells"))
	}
	room := slab.Make[string](total)
	for i := range pieces {
		n := sep.count(pieces[i].text)
		pieces[i].cells, room = room[:0:n], room[n:]
	}
	rows := make([][]Row, len(pieces))
	err := cores.Each(context.Background(), len(pieces), func(i int) (err error) {
		rows[i], err = pieces[i].rows()
		return err
	})
	t.Rows = t.dropComments(slices.Concat(rows...))
	return err
}

func unixLines(text string) string {
	if strings.IndexByte(text, '\r') < 0 {
		return text
	}
	lines := slab.Make[byte](len(text))[:0]
	for rest, found := text, true; found; {
		var line string
		line, rest, found = strings.Cut(rest, "\r")
		if lines = append(lines, line...); found && !strings.HasPrefix(rest, "\n") {
			lines = append(lines, '\n')
		}
	}
	return unsafe.String(unsafe.SliceData(lines), len(lines))
}

// lineLength counts the line break too.
func lineLength(text string) int {
	if at := strings.IndexByte(text, '\n'); at >= 0 {
		return at + 1
	}
	return len(text)
}

// A splitter cuts text into rows.
type splitter struct {
	separator
	text  string   // what is left
	place Place    // of the start of text
	cells []string // room for those of all rows
}

// rows returns those before the error too.
func (s *splitter) rows() ([]Row, error) {
	rows := make([]Row, 0, strings.Count(s.text, "\n")+1)
	cells := s.cells
	for s.text != "" {
		place, first := s.place, len(cells)
		if line := s.text[:lineLength(s.text)]; s.mark == ' ' || strings.Contains(line, `"`) && !strings.HasPrefix(line, "# ") {
			for more := true; more; {
				cell, closed := s.cell()
				if !closed {
					return rows, place.Errorf(`a quotation mark is out of place; enclose the whole cell in "", and double any within it`)
				}
				cells, more = append(cells, trim(cell)), s.skipSeparator()
			}
		} else {
			cells, s.text = s.plainCells(cells, strings.TrimSuffix(line, "\n")), s.text[len(line):]
		}
		s.place.Line++
		if row := slices.Clip(cells[first:]); slices.ContainsFunc(row, filled) {
			rows = append(rows, Row{place, row})
		}
	}
	return rows, nil
}

// plainCells is the short cut for a line without quotation marks.
func (s *splitter) plainCells(cells []string, line string) []string {
	start, mark := 0, s.mark
	for i := range len(line) {
		if line[i] == mark {
			cells, start = append(cells, trim(line[start:i])), i+1
		}
	}
	return append(cells, trim(line[start:]))
}

// cell takes the next cell off the text. It may be "quoted", or ="quoted" as for Excel.
func (s *splitter) cell() (cell string, closed bool) {
	s.text = strings.TrimLeft(s.text, " ")
	if inside, quoted := strings.CutPrefix(strings.TrimPrefix(s.text, "="), `"`); quoted {
		end := closingQuote(inside)
		if end < 0 {
			return "", false
		}
		cell, rest := strings.ReplaceAll(inside[:end], `""`, `"`), inside[end+1:]
		breaks := strings.Count(cell, "\n")
		if gap := s.cellLength(rest); trim(rest[:gap]) == "" {
			s.text = rest[gap:]
			s.place.Line += breaks
			if formula, ok := strings.CutPrefix(cell, `="`); ok {
				cell = strings.TrimSuffix(formula, `"`)
			}
			return cell, true
		}
		if breaks > 0 {
			return "", false
		}
	}
	length := s.cellLength(s.text)
	cell, s.text = s.text[:length], s.text[length:]
	return cell, true
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if !strings.HasPrefix(text[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// skipSeparator moves past the end of a cell, and tells whether the row goes on.
func (s *splitter) skipSeparator() bool {
	if s.mark == ' ' {
		s.text = strings.TrimLeft(s.text, " ")
		if s.text != "" && s.text[0] != '\n' {
			return true
		}
	}
	if s.text == "" {
		return false
	}
	more := s.text[0] != '\n'
	s.text = s.text[1:]
	return more
}

func trim(cell string) string {
	if cell == "" || cell[0]-'!' <= '~'-'!' && cell[len(cell)-1]-'!' <= '~'-'!' { // visible ASCII at both ends
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// dropComments removes the rows that start with # and a space, or with # and have one cell.
// One that names the columns of the first row stays, without its mark.
func (t *Table) dropComments(rows []Row) []Row {
	isComment := func(row Row) bool {
		first := row.Cells[0]
		return strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "#") && !slices.ContainsFunc(row.Cells[1:], filled)
	}
	if i := slices.IndexFunc(rows, func(row Row) bool { return !isComment(row) }); i > 0 {
		above, first := rows[i-1].Cells, rows[i].Cells
		if len(above) > 1 && len(above) == len(first) && countValues(above) == 0 && countValues(first) > 0 {
			above[0] = trim(strings.TrimLeft(above[0], "# "))
		}
	}
	for _, row := range rows {
		if isComment(row) && slices.ContainsFunc(row.Cells, IsNumber) {
			t.commented = append(t.commented, row)
		}
	}
	return slices.DeleteFunc(rows, func(row Row) bool { return isComment(row) || !slices.ContainsFunc(row.Cells, filled) })
}
