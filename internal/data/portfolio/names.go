package portfolio

// What the rows' names say beside each other.

import (
	"strings"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/diag"
)

func (g *reading) checkNames() {
	g.checkBooks()
	g.checkOneDay()
	g.warnOfRepeatedID()
}

// checkBooks refuses books that differ only in letter case or spacing, as each half could pass a limit that the whole breaks.
func (g *reading) checkBooks() {
	firsts, told := map[string]*holding{}, map[string]bool{}
	for _, h := range g.holdings {
		key := strings.ToLower(strings.Join(strings.Fields(h.Book), ""))
		if first, seen := firsts[key]; !seen {
			firsts[key] = h
		} else if first.Book != h.Book && !told[h.Book] {
			told[h.Book] = true
			g.refuse(h.Line, h.Errorf("the book %q differs only in letter case or spacing from %q (%s); write them alike, or rename one", h.Book, first.Book, first.Source))
		}
	}
}

// checkOneDay refuses a position that comes again under another date, as a file of several days' positions would count it several times.
func (g *reading) checkOneDay() {
	if !g.Has(statement.Date) {
		return
	}
	firsts := map[[3]string]*holding{}
	for _, h := range g.holdings {
		key, date := [3]string{h.Book, h.ID, h.Label()}, g.text(h.Row, statement.Date)
		if first, seen := firsts[key]; !seen {
			firsts[key] = h
		} else if other := g.text(first.Row, statement.Date); date != other && date != "" && other != "" {
			g.refuse(h.Line, h.Errorf(`%s is held as of %.40q, and on line %d as of %.40q; keep the rows of one day, or if they are lots, head that column "trade date"`, h.subject(), date, first.Line, other))
			return
		}
	}
}

// warnOfRepeatedID names the first id that two positions of one book have, as results cannot then tell them apart.
func (g *reading) warnOfRepeatedID() {
	firsts := map[[2]string]string{}
	for _, h := range g.holdings {
		if h.ID == "" || h.ID == h.label {
			continue
		}
		if first, seen := firsts[[2]string{h.Book, h.ID}]; seen {
			g.warnings = append(g.warnings, diag.Warnf(diag.RepeatedID, "the id %q is also that of %s; both positions count", h.ID, first).About(h.Source))
			return
		}
		firsts[[2]string{h.Book, h.ID}] = h.Source
	}
}
