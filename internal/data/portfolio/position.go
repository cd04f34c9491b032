package portfolio

// From a row's cells to a position: its names, its size and its terms.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// readPosition notes each problem of the row. Of a download's row without prices it reads no terms.
func (g *reading) readPosition(h *holding) {
	if h.label != h.Asset { // A name may run over several lines of its cell.
		h.label = strings.Join(strings.FieldsFunc(h.label, unicode.IsControl), " ")
	}
	h.ID, h.FX, h.Book = g.text(h.Row, statement.ID), g.text(h.Row, statement.FX), h.Section
	if books := g.Of(statement.Book); books != nil {
		h.Book = h.Cell(books[0]) // A book may well be named NA.
	}
	if h.Book = norm.NFC.String(h.Book); h.ID == "" && h.label != h.Asset && h.notes&respelt == 0 && (!g.strict || !strings.EqualFold(h.label, instrument.Cash)) {
		h.ID = h.label
	}
	g.reject(h, g.checkWidth(h))
	for i, name := range []string{h.ID, h.Asset, h.Book, h.FX, h.Type} {
		if err := table.CheckName(name); err != nil {
			g.reject(h, fmt.Errorf("the %s %w", []string{"id", "asset", "book", "fx", "type"}[i], err))
		}
	}
	if h.rejected {
		return
	}
	if !h.Needs("asset") && table.Missing(h.Asset) {
		h.Asset = ""
	} else if h.Asset == "" && g.strict {
		g.reject(h, errors.New("the asset is empty; name a series of the prices, or give cash the type cash"))
		return
	}
	g.reject(h, g.readSide(h))
	g.reject(h, g.readSize(h))
	if g.checkDownloaded(h); h.lack != nil {
		return
	}
	g.readTerms(h)
	if !h.rejected && h.lack == nil {
		g.inferMultiplier(h)
		g.reject(h, g.check(h))
	}
}

// checkWidth refuses a cell in a column that has no name, as a number that holds the separator leaves one.
// A first column without a name numbers the rows, and a download may have others within its header.
func (g *reading) checkWidth(h *holding) error {
	named := len(g.Columns)
	for named > 0 && g.Columns[named-1].Heading == "" {
		named--
	}
	for c, cell := range h.Cells {
		if c > 0 && cell != "" && (c >= named && (g.strict || table.IsNumber(cell)) || c < named && g.Plain && g.Columns[c].Heading == "") {
			return fmt.Errorf("%.40q is in column %d, which has no name; name it, or put quotation marks round a number that holds the separator", cell, c+1)
		}
	}
	return nil
}

func (h *holding) subject() string { return cmp.Or(h.Subject(), "the position") }

// check refuses a position that makes no sense at any price. An option's vol may still be implied by its price.
func (g *reading) check(h *holding) error {
	p := h.Position
	if h.notes&volImplied != 0 {
		p.Vol = 1
	}
	isInverseYield := func(u instrument.Underlying) bool { return u.Role.IsRate() && strings.HasPrefix(u.Name, "1/") }
	if p.Type != "" && slices.ContainsFunc(p.Underlyings(nil), isInverseYield) {
		return fmt.Errorf("the %s on %s: a yield has no inverse; name the yield series itself", p.Type, p.Asset)
	}
	return p.Check()
}
