package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Names lists a kind of file's columns, each with its other spellings. Letter case,
// accents, spaces, punctuation and a unit in brackets do not count.
type Names map[string][]string

// Records are the rows of a table whose columns have known names.
type Records struct {
	*Table
	Header Row   // with a known column's own name for any spelling of it
	Body   []Row // as wide as the header
	// Commented are the comments that could be records.
	Commented []Row

	headings []string // as they are written, with their units
}

// Heading is that of a column that the table has, as it is written.
func (r *Records) Heading(column string) string { return r.headings[r.Index(column)] }

// A Schema describes a kind of file of records.
type Schema struct {
	Names
	Limits
	// Preview, if not nil, sees the first rows of a long text. Its error refuses the file before the rest is split into cells.
	Preview func(*Records) error
}

// ReadRecords is [Read] for a table of named columns, which may have titles above and notes below.
// Of several sheets it takes the one with those names, and Options.Sheet chooses only if several have them.
func ReadRecords(path string, options Options, schema Schema) (*Records, error) {
	data, err := Load(path, schema.Limits)
	if err != nil {
		return nil, err
	}
	return ParseRecords(path, data, options, schema)
}

// ParseRecords is [ReadRecords] on a file's content.
func ParseRecords(path string, data []byte, options Options, schema Schema) (*Records, error) {
	if err := schema.preview(path, data, options); err != nil {
		return nil, err
	}
	known := schema.bySpelling()
	t, err := ParseFitting(path, data, options, schema.Limits, func(t *Table) bool {
		_, count := t.findHeader(known)
		return count >= 2
	})
	if err != nil {
		return nil, err
	}
	return t.records(known)
}

func (s Schema) preview(path string, data []byte, options Options) error {
	const size = 2 * maxLine
	if s.Preview == nil || len(data) < 4*size || isBinary(data) {
		return nil
	}
	head, err := ParseRecords(path, data[:bytes.LastIndexAny(data[:size], "\r\n")+1], options, s)
	if err != nil || len(head.Body) < 2 {
		return nil //nolint:nilerr // the cut may be its cause
	}
	head.Body = head.Body[:len(head.Body)-1] // it may be cut short
	return s.Preview(head)
}

func (n Names) bySpelling() map[string]string {
	known := map[string]string{}
	for name, others := range n {
		known[Bare(name)] = name
		for _, other := range others {
			known[Bare(other)] = name
		}
	}
	return known
}

// Bare gives "marketvalue" for "Market value (EUR)".
func Bare(heading string) string {
	name, _ := splitHeading(heading)
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, Fold(name))
}

// IsComment tells the heading of a column that is only for people to read.
func IsComment(heading string) bool {
	return slices.Contains([]string{"comment", "comments", "description", "note", "notes", "remark", "remarks"}, Bare(heading))
}

// mostTitles is how many rows may stand above a header.
const mostTitles = 100

// findHeader gives the first row with the most known names, and their number.
func (t *Table) findHeader(known map[string]string) (at, count int) {
	for i, row := range t.Rows[:min(len(t.Rows), mostTitles)] {
		found := map[string]bool{}
		for _, cell := range row.Cells[:min(len(row.Cells), MaxColumns)] {
			if name, ok := known[Bare(cell)]; ok {
				found[name] = true
			}
		}
		if len(found) > count && (count < 2 || countValues(row.Cells) == 0) {
			at, count = i, len(found)
		}
	}
	return at, count
}

func (t *Table) records(known map[string]string) (*Records, error) {
	at, _ := t.findHeader(known)
	header, body := t.Rows[at], t.WithoutNotes(t.Rows[at:])[1:]
	if len(body) > t.limits.Records {
		return nil, fmt.Errorf("%s: %w", t.Path, Beyond(t.limits.Records, t.limits.Noun))
	}
	r := &Records{Table: t, Header: Row{Place: header.Place}, Commented: t.CommentedBelow(header)}
	var columns []int
	for j, cell := range header.Cells {
		if err := CheckName(strings.ReplaceAll(cell, "\n", " ")); err != nil {
			return nil, header.Errorf("column %w", err)
		}
		if cell == "" || IsComment(cell) {
			continue
		}
		name, ok := known[Bare(cell)]
		if !ok || Bare(name) != Bare(cell) && slices.ContainsFunc(header.Cells, func(other string) bool { return strings.EqualFold(other, name) }) {
			name = cell
		} else if slices.Contains(r.Header.Cells, name) {
			return nil, header.Errorf("two columns are named %q, or mean it; remove one", name)
		}
		columns, r.Header.Cells, r.headings = append(columns, j), append(r.Header.Cells, name), append(r.headings, cell)
		if len(columns) > MaxColumns {
			return nil, header.Errorf("%w", Beyond(MaxColumns, "columns"))
		}
	}
	if len(body)*len(columns) > t.limits.Cells {
		return nil, header.Errorf("%w", Beyond(t.limits.Cells, "cells"))
	}
	r.Body = body // rearranged in place, as a copy would double the memory
	cells := make([]string, len(columns))
	for k, row := range body {
		for j, cell := range row.Cells {
			if j > 0 && cell != "" && header.Cell(j) == "" { // a first column without a name numbers the rows
				return nil, row.Errorf("%.40q is in column %d, which has no name; name it, or put quotation marks round a number that holds the separator", cell, j+1)
			}
		}
		for i, j := range columns {
			cells[i] = row.Cell(j)
		}
		body[k].Cells = append(row.Cells[:0], cells...)
	}
	return r, nil
}

// WithoutNotes drops footnotes: last rows that hold prose and no number, and that are set apart from the
// table by a blank line, a colon, their length or a lack of separators. A record that merely lacks its
// number stays, so that it is refused later.
func (t *Table) WithoutNotes(rows []Row) []Row {
	end, apart := len(rows), len(rows)
	for ; end > 1; end-- {
		row := rows[end-1]
		first := row.Cells[slices.IndexFunc(row.Cells, filled)]
		words, labelled := len(strings.Fields(first)), strings.Contains(first+" ", ": ") || strings.HasPrefix(first, "©")
		if !labelled && words < 2 {
			break
		}
		gap := row.Line > rows[end-2].Line+1
		if slices.ContainsFunc(row.Cells, IsNumber) && !strings.HasSuffix(first, ":") {
			break
		}
		if gap || apart == end && (labelled || words > 4 || len(row.Cells) == 1 && t.Format == formatText) {
			apart = end - 1
		}
	}
	return rows[:apart]
}

// Index gives the place of a column, or −1.
func (r *Records) Index(name string) int { return slices.Index(r.Header.Cells, name) }

// Cells gives a row's cells by their columns' names.
func (r *Records) Cells(row Row) map[string]string {
	cells := make(map[string]string, len(row.Cells))
	for i, name := range r.Header.Cells {
		cells[name] = row.Cells[i]
	}
	return cells
}

// Notation finds how the named columns write their numbers, and empties their cells that mark a missing
// value. It ignores a column that the table lacks.
func (r *Records) Notation(names ...string) (Notation, error) {
	var columns []int
	for _, name := range names {
		if i := r.Index(name); i >= 0 {
			columns = append(columns, i)
			for _, row := range r.Body {
				if Missing(row.Cells[i]) {
					row.Cells[i] = ""
				}
			}
		}
	}
	return r.Numbers(r.Body, columns...)
}

// SureNotation is Notation for limits. It refuses what [Notation.Sure] does.
func (r *Records) SureNotation(names ...string) (Notation, error) {
	n, err := r.Notation(names...)
	return n, cmp.Or(err, n.Sure())
}
