package describereport

// How a portfolio was read.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/output/text"
)

// The rows that a table of positions, or of what was left out, has on the terminal and on the page. The JSON has all.
const mostPrinted, mostOnPage = 60, 5000

// portfolioDocument leaves the series' statistics to the JSON.
func (d description) portfolioDocument() document.Document {
	parts := document.Group{document.Headline(d.portfolioHeadline), d.portfolio()}
	if len(d.Series) > 0 {
		parts = append(parts, document.Section{Title: "Its prices", Parts: document.Group{d.files(), d.quotes()}})
	}
	return document.Document{Parts: parts, Warnings: d.Warnings}
}

func (d description) portfolio() document.Part {
	r := d.Portfolio
	parts := document.Group{document.Text(text.Paragraph(portfolioSummary(r)) + text.Indented(portfolioManner(r))), columnTable(r.Columns)}
	for _, on := range []struct {
		medium document.Medium
		most   int
	}{{document.OnTerminal, mostPrinted}, {document.OnPage, mostOnPage}} {
		positions, omitted := positionTable(r.Positions, on.most), omissionTable(r.LeftOut, on.most)
		positions.Only, omitted.Only = on.medium, on.medium
		parts = append(parts, positions, omitted)
	}
	return document.Section{Title: "The portfolio", Intro: "The file is " + portfolioManner(r) + ".", Parts: parts}
}

func (d description) portfolioHeadline(h *page.Headline) {
	h.Title, h.Answer = "Description of a portfolio", portfolioSummary(d.Portfolio)+"."
}

func portfolioSummary(r *portfolio.Reading) string {
	summary := "Read " + format.Counted(len(r.Positions), "position") + " from " + r.File
	if r.Value == nil {
		return summary
	}
	if slices.ContainsFunc(r.Positions, func(p portfolio.ReadPosition) bool { return p.Unpriced }) {
		return summary + "; those with prices are worth " + format.Number(*r.Value)
	}
	return summary + ", worth " + format.Number(*r.Value)
}

func portfolioManner(r *portfolio.Reading) string {
	manner := r.Format
	if r.Sheet != "" {
		manner += "; sheet " + r.Sheet
	}
	return manner + "; the header on line " + strconv.Itoa(r.HeaderLine)
}

// columnTable has a row for each column that is read. The tags follow in a note.
func columnTable(columns []portfolio.ColumnUse) document.Table {
	table := document.Table{Title: "Columns", Table: text.Table{Header: []string{"Heading", "Read as"}, Labels: 2}}
	var tags []string
	for _, c := range columns {
		if c.ReadAs == portfolio.TagUse {
			tags = append(tags, c.Heading)
		} else {
			table.Add(c.Heading, c.ReadAs)
		}
	}
	if tags != nil {
		table.Note = "Tags: " + strings.Join(tags, ", ") + "."
	}
	return table
}

func positionTable(positions []portfolio.ReadPosition, most int) document.Table {
	table := document.Table{Title: "Positions", Table: text.Table{Header: []string{"Line", "Position", "Book", "Quantity", "Value", "Stated value"}, Labels: 3}}
	for _, p := range positions[:min(len(positions), most)] {
		name, value := p.Label, numberOrBlank(p.Value)
		if p.ID != "" && p.ID != p.Label {
			name += " (" + p.ID + ")"
		}
		if multiplier, ok := p.Terms["multiplier"]; ok {
			name += fmt.Sprintf(" × %v", multiplier)
		}
		if p.Unpriced {
			value = "not priced"
		}
		table.Add(strconv.Itoa(p.Line), name, p.Book, numberOrBlank(p.Quantity), value, numberOrBlank(p.Stated))
	}
	table.Note = moreRows(len(positions) - most)
	return table
}

func omissionTable(omitted []portfolio.Omission, most int) document.Table {
	table := document.Table{Title: "Left out", Table: text.Table{Header: []string{"Line", "As", "Begins"}, Labels: 3}}
	for _, o := range omitted[:min(len(omitted), most)] {
		table.Add(strconv.Itoa(o.Line), o.Reason, o.Text)
	}
	table.Note = moreRows(len(omitted) - most)
	return table
}

func moreRows(n int) string {
	if n <= 0 {
		return ""
	}
	return "The JSON has " + format.Counted(n, "more row") + "."
}

func numberOrBlank(x *float64) string {
	if x == nil {
		return ""
	}
	return format.Number(*x)
}

// positionSheet has a column for each term, and then for each tag.
func positionSheet(r *portfolio.Reading) sheet.Sheet {
	terms, tags := []string{"fx"}, map[string]bool{}
	for _, term := range instrument.Columns() {
		terms = append(terms, term.Name)
	}
	for _, p := range r.Positions {
		for tag := range p.Tags {
			tags[tag] = true
		}
	}
	t := sheet.Sheet{Header: slices.Concat([]string{"line", "id", "book", "asset", "type", "sized_by", "quantity", "value", "stated_value", "unpriced"}, terms)}
	names := slices.Sorted(maps.Keys(tags))
	for _, tag := range names {
		t.Header = append(t.Header, "tag:"+tag)
	}
	for _, p := range r.Positions {
		row := []any{p.Line, p.ID, p.Book, p.Asset, p.Type, p.SizedBy, p.Quantity, p.Value, p.Stated, p.Unpriced}
		for _, term := range terms {
			row = append(row, p.Terms[term])
		}
		for _, tag := range names {
			row = append(row, p.Tags[tag])
		}
		t.Add(row...)
	}
	return t
}
