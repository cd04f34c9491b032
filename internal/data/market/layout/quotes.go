package layout

// From the cells of the chosen columns to quotes.

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/slab"
)

// A columnReader reads one pick into its series.
type columnReader struct {
	pick
	*Series
}

// readColumns gives a series like the one given for each pick, or for each asset of a long table.
func (b *block) readColumns(picks []pick, like Series) ([]Series, error) {
	columns := make([]int, len(picks))
	for i, p := range picks {
		columns[i] = p.column
	}
	notation, err := b.Numbers(b.body, columns...)
	if err != nil {
		return nil, err
	}
	b.Warnings, like.Decimal = append(b.Warnings, notation.Guess()...), notation.String()
	filled := 0
	for _, c := range columns {
		filled += b.kinds[c].filled
	}
	room := slab.Make[Quote](filled)
	series, readers := make([]Series, len(picks)), make([]columnReader, len(picks))
	for i, p := range picks {
		if err := cmp.Or(table.CheckName(p.name), table.CheckName(p.heading)); err != nil {
			return nil, b.head[len(b.head)-1].Errorf("column %w", err)
		}
		series[i], readers[i] = like, columnReader{p, &series[i]}
		series[i].Name, series[i].Column, series[i].Percent, series[i].Broken = p.name, p.title(), b.kinds[p.column].percent, p.broken
		n := b.kinds[p.column].filled
		series[i].Quotes, room = room[:0:n], room[n:]
	}
	single := b.key >= 0 || len(picks) == 1 && picks[0].name == "" && b.lines == nil
	const stripe = 16 // columns that one processor reads at a time; few enough for their ends to stay in its cache
	_ = cores.Each(context.Background(), (len(picks)+stripe-1)/stripe, func(i int) error {
		b.readQuotes(readers[i*stripe:min((i+1)*stripe, len(picks))], notation, single)
		return nil
	})
	if !single {
		return series, nil
	}
	b.readMidpoints(readers[0])
	return b.split(series[0], b.key)
}

// readQuotes gives each quote its line, or its row of the body if it is byRow.
func (b *block) readQuotes(readers []columnReader, notation table.Notation, byRow bool) {
	for r, row := range b.body {
		place, line := row.Place, int32(r)
		if !byRow {
			line = b.line(place)
		}
		for i := range readers {
			c := &readers[i]
			cell := row.Cell(c.column)
			if cell == "" {
				continue
			}
			if b.lines != nil {
				place.Line = b.lines[c.column]
				line = b.line(place)
			}
			if x, err := notation.Read(cell); err == nil {
				c.Quotes = append(c.Quotes, Quote{b.days[r], line, x})
			} else if !table.Missing(cell) && (!b.Returns || !isLetterCode(cell)) {
				c.Faults = append(c.Faults, Fault{b.days[r], unread(place, c.title(), strings.Clone(cell), notation), int32(r)})
			}
		}
	}
}

func unread(place table.Place, column, cell string, notation table.Notation) func() error {
	return func() error {
		_, err := notation.Read(cell)
		return place.Errorf("%s: %w, or leave the cell empty for no quote", column, err)
	}
}

// isLetterCode tells C or .B, as SAS writes a missing value and its reason.
func isLetterCode(cell string) bool {
	letter := strings.TrimPrefix(cell, ".")
	return len(letter) == 1 && letter[0] >= 'A' && letter[0] <= 'Z'
}

// readMidpoints follows CRSP, whose PRC is the mean of bid and ask if it has a minus sign, and is 0 for no quote.
func (b *block) readMidpoints(c columnReader) {
	if b.Returns || fold(c.heading) != "prc" {
		return
	}
	c.Quotes = slices.DeleteFunc(c.Quotes, func(q Quote) bool { return q.Value == 0 })
	signed := 0
	for i, q := range c.Quotes {
		if q.Value < 0 {
			c.Quotes[i].Value, signed = -q.Value, signed+1
		}
	}
	if signed > 0 {
		b.warnf(diag.Midpoints, "%s is read without its minus signs (%d in all), which in CRSP's files mark the mean of bid and ask", c.heading, signed)
	}
}
