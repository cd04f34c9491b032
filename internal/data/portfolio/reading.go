package portfolio

import (
	"cmp"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// A Reading says how a file was read.
type Reading struct {
	File       string         `json:"file"`
	Format     string         `json:"format"`
	Sheet      string         `json:"sheet,omitempty"`
	HeaderLine int            `json:"header_line"`
	Columns    []ColumnUse    `json:"columns"`
	Positions  []ReadPosition `json:"positions"`
	LeftOut    []Omission     `json:"left_out"`
	// Value is that of the positions that have one at our prices.
	Value *float64 `json:"value,omitempty"`
}

// A ColumnUse is a heading, and the field that it is read as, or [TagUse].
type ColumnUse struct {
	Heading string `json:"heading"`
	ReadAs  string `json:"read_as"`
}

// TagUse is what a column is read as if it changes no figure.
const TagUse = "tag"

// A ReadPosition is a row as it was understood.
type ReadPosition struct {
	Line  int    `json:"line"`
	ID    string `json:"id,omitempty"`
	Book  string `json:"book,omitempty"`
	Asset string `json:"asset,omitempty"`
	Type  string `json:"type"`
	Label string `json:"label"`
	// SizedBy is quantity, value, weight or notional.
	SizedBy  string   `json:"sized_by"`
	Quantity *float64 `json:"quantity,omitempty"`
	// Value is at our prices, and Stated is the file's beside a quantity.
	Value  *float64 `json:"value,omitempty"`
	Stated *float64 `json:"stated_value,omitempty"`
	// Terms are numbers or texts, by their columns' own names. They include fx.
	Terms    map[string]any    `json:"terms,omitempty"`
	Tags     map[string]string `json:"tags,omitempty"`
	Unpriced bool              `json:"unpriced,omitempty"`
}

func (g *reading) describe() *Reading {
	r := &Reading{File: g.Path, Format: g.Description(), Sheet: g.Table.Sheet, HeaderLine: g.Header.Line, LeftOut: append([]Omission{}, g.omitted...)}
	var tags []int
	for c, column := range g.Columns {
		switch use := (ColumnUse{column.Heading, string(column.Field)}); {
		case g.isTag(c):
			r.Columns, tags = append(r.Columns, ColumnUse{column.Heading, TagUse}), append(tags, c)
		case column.Field.NamesAsset() && column.Field != statement.Underlying:
			r.Columns = append(r.Columns, ColumnUse{column.Heading, string(statement.Asset)})
		case column.Heading != "":
			r.Columns = append(r.Columns, use)
		}
	}
	total := 0.0
	for _, h := range g.holdings {
		r.Positions = append(r.Positions, g.describePosition(h, tags))
		if h.worth != nil {
			total, r.Value = total+*h.worth, &total
		}
	}
	return r
}

func (g *reading) describePosition(h *holding, tags []int) ReadPosition {
	p := ReadPosition{
		Line: h.Line, ID: h.ID, Book: h.Book, Asset: h.Asset, Type: cmp.Or(h.Type, instrument.Spot), Label: h.Label(), SizedBy: string(h.sizedBy),
		Value: h.worth, Stated: h.stated, Terms: map[string]any{}, Tags: map[string]string{}, Unpriced: h.lack != nil,
	}
	if h.Value == 0 {
		p.Quantity = &h.Quantity
	} else {
		p.Value = &h.Value
	}
	if h.lack != nil && !g.strict { // Its terms were not read.
		p.Label = h.label
	}
	for _, term := range instrument.Columns() {
		if term.Of != nil && *term.Of(&h.Position) != 0 {
			p.Terms[term.Name] = *term.Of(&h.Position)
		} else if term.Text != nil && *term.Text(&h.Position) != "" {
			p.Terms[term.Name] = *term.Text(&h.Position)
		}
	}
	if h.FX != "" {
		p.Terms[string(statement.FX)] = h.FX
	}
	for _, c := range tags {
		if heading := g.Columns[c].Heading; !table.Missing(h.Cell(c)) && p.Tags[heading] == "" {
			p.Tags[heading] = h.Cell(c)
		}
	}
	return p
}
