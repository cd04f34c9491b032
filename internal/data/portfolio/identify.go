package portfolio

// What a row holds: its asset, and its type.

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// chooseNaming orders the columns that may name a series by how many they name. A column headed asset has no rival.
func (g *reading) chooseNaming() {
	if g.naming = g.Of(statement.Asset); g.naming != nil {
		return
	}
	const sample = 2000
	g.naming = g.Of(statement.Symbol, statement.Identifier, statement.Name)
	named := map[int]int{}
	for _, row := range g.Rows[:min(len(g.Rows), sample)] {
		for _, c := range g.naming {
			if _, ok := g.Market.match(row.Cell(c)); ok {
				named[c]++
			}
		}
	}
	slices.SortStableFunc(g.naming, func(a, b int) int { return named[b] - named[a] })
	if g.Plain { // Its other columns are comments.
		g.naming = slices.DeleteFunc(g.naming, func(c int) bool { return table.IsComment(g.Columns[c].Heading) && len(g.naming) > 1 && named[c] == 0 })
	}
}

func (g *reading) identify(row statement.Row) *holding {
	h := &holding{Row: row, sign: 1}
	h.Source = row.String()
	g.readName(h)
	g.readType(h)
	g.readContract(h)
	if underlying := g.text(row, statement.Underlying); underlying != "" && (h.Type != "" && h.Type != instrument.Spot && !g.Market.knows(h.Asset) || h.Traits().ImpliedVol || h.Asset == "") {
		g.setAsset(h, underlying)
	}
	if g.isCash(h) {
		if h.Type != instrument.Cash || h.label != "" && !strings.EqualFold(h.label, instrument.Cash) && g.text(row, statement.FX) == "" {
			h.notes |= asCash
		}
		h.Type, h.Asset = instrument.Cash, ""
	} else if !g.Has(statement.Asset) && h.class == statement.Unknown && g.Market.knows(h.Asset) && statement.IsCash(h.Asset) {
		h.notes |= notCash
	}
	return h
}

// readName takes the first cell that names a series as it is written, or else in another spelling. Failing that, the asset is the label.
func (g *reading) readName(h *holding) {
	for _, c := range g.naming {
		if cell := h.Cell(c); g.Market.knows(cell) {
			h.label, h.Asset, g.used[c] = cell, cell, true
			return
		} else if h.label == "" && (!table.Missing(cell) || g.strict && unicode.IsLetter(firstRune(cell)) && !strings.Contains(cell, "/")) { // An asset may well be named NA.
			h.label, h.Asset = cell, cell
		}
	}
	for _, c := range g.naming {
		if series, ok := g.Market.match(h.Cell(c)); ok && !g.Has(statement.Asset) && !statement.IsCash(h.Cell(c)) && !statement.IsTotal(h.Cell(c)) {
			h.label, h.Asset, h.notes, g.used[c] = h.Cell(c), series, h.notes|respelt, true
			return
		}
	}
}

func firstRune(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

func (g *reading) setAsset(h *holding, name string) {
	h.Asset, h.label, h.notes = name, cmp.Or(h.label, name), h.notes&^respelt
	if series, ok := g.Market.match(name); ok {
		h.Asset = series
	}
}

var ownTypes = instrument.Types()

// readType takes one of our types as it is, and makes what it can of a provider's word for one.
func (g *reading) readType(h *holding) {
	for _, c := range g.Of(statement.Type) {
		cell, exact := strings.ToLower(h.Cell(c)), g.strict && g.Columns[c].Plain()
		switch class := statement.ClassOf(cell); {
		case table.Missing(cell):
		case cell == "short" && !g.Has(statement.Asset):
			h.sign, h.notes = -1, h.notes|shortByWords
		case cell == "long" && !g.Has(statement.Asset):
		case statement.RightOf(cell) != "" && !g.Plain && (len(cell) > 2 || g.text(h.Row, "strike") != "") || cell == "call" || cell == "put":
			h.Type = statement.RightOf(cell)
			return
		case slices.Contains(ownTypes, cell) && (exact || g.hasTermsOf(h, cell)):
			h.Type = cell
			return
		case class == statement.Unknown && exact:
			h.Type = cell // which is refused
			return
		case h.class == statement.Unknown || h.class == statement.Stock && class > statement.Cash:
			h.class = class
		}
	}
	switch right := statement.RightOf(g.text(h.Row, statement.Right)); {
	case right != "":
		h.Type = right
	case h.class == statement.Future:
		h.Type = instrument.Future
	case h.class == statement.Debt && g.hasTermsOf(h, instrument.Bond):
		h.Type = instrument.Bond
	}
}

// hasTermsOf tells whether a row has the terms that a type needs. A fund of bonds has no maturity.
func (g *reading) hasTermsOf(h *holding, kind string) bool {
	p := instrument.Position{Type: kind}
	return kind != instrument.Cash && (!p.Needs("maturity") || g.text(h.Row, statement.Maturity) != "" || g.text(h.Row, statement.Expiry) != "")
}

// readContract takes an option's terms from its symbol or its description. Columns of terms come later, and win.
func (g *reading) readContract(h *holding) {
	if g.Market.knows(h.label) && (g.Plain || h.Type == "" && h.class != statement.Option && g.strict) || h.Type != "" && !h.Traits().ImpliedVol {
		return
	}
	for _, c := range slices.Concat(g.naming, g.Of(statement.ID)) {
		if contract, ok := statement.ContractOf(h.Cell(c)); ok && (g.Columns[c].Field != statement.ID || !g.Market.knows(h.label)) {
			h.label, h.listed, g.used[c] = h.Cell(c), true, true
			h.Type, h.Strike, h.MaturityDate = cmp.Or(h.Type, contract.Right), contract.Strike, contract.Expiry
			if g.setAsset(h, cmp.Or(contract.Root, h.Asset)); contract.Root != "" && !g.Market.knows(h.Asset) {
				g.setAsset(h, contract.Underlying())
			}
			return
		}
	}
	if h.Type == "" && !g.strict && anyCell(h.Row, g.naming, statement.MentionsOption) {
		h.class = statement.Option
	}
}
