// Package varreport makes the report and the CSV of var, for single series or a portfolio.
package varreport

import (
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/result"
)

// Document is the report of var.
func Document(v *result.VaR) document.Document {
	first := v.Results[0]
	d := document.Document{Title: riskparts.Title(first.Calendar, first.Horizon, first.AsOf), Warnings: v.Warnings}
	if first.Breakdown != nil {
		d.Parts = portfolioParts(v)
	} else {
		d.Parts = seriesParts(v.Results)
	}
	return d
}

// Sheet has a row for each result, book and level. A blank book stands for the whole portfolio.
func Sheet(v *result.VaR) sheet.Sheet {
	t := sheet.Sheet{Header: []string{"asset", "book", "model", "as_of", "value", "horizon", "level", "var", "es"}}
	for _, r := range v.Results {
		add := func(book string, value float64, risks []risk.Risk) {
			for _, at := range risks {
				t.Add(r.Asset, book, r.Model, r.AsOf, value, r.Horizon, at.Level, at.VaR, at.ES)
			}
		}
		add("", r.Value, r.Risk)
		if r.Breakdown != nil {
			for _, book := range r.Books {
				add(riskparts.BookName(book.Name), book.Value, book.Risk)
			}
		}
	}
	return t
}
