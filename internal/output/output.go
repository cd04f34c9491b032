// Package output writes any result as text, JSON, CSV or a page with charts. The result may be
// a stored one, a [store.Recalled].
//
// Each command's report has a package of its own below this one, which turns a result into
// a [document.Document] for text and the page, and into a [sheet.Sheet] for CSV.
package output

import (
	"errors"
	"fmt"
	"io"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/backtestreport"
	"github.com/montevar/montevar/internal/output/describereport"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/fitreport"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/runsreport"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/output/simulatereport"
	"github.com/montevar/montevar/internal/output/store"
	"github.com/montevar/montevar/internal/output/stressreport"
	"github.com/montevar/montevar/internal/output/varreport"
	"github.com/montevar/montevar/internal/result"
)

// WriteText writes r for people.
func WriteText(w io.Writer, r result.Result) error {
	_, err := io.WriteString(w, reportOf(r).document().Text())
	return err
}

// WriteJSON writes r for programs, or nothing if it holds a NaN or an infinity. A fit is written as its [ModelFile].
func WriteJSON(w io.Writer, r result.Result) error {
	data, err := jsonOf(r)
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

func jsonOf(r result.Result) ([]byte, error) {
	if f, ok := r.(*result.Fit); ok {
		return ModelFile(f.Model)
	}
	return format.JSON(r, indent)
}

const indent = "  "

// WriteCSV writes r's main table, or its sensitivities if they were requested. It writes nothing if it holds a NaN or an infinity.
func WriteCSV(w io.Writer, r result.Result) error {
	switch report := reportOf(r); {
	case report.sensitivities != nil && report.sensitivities.Requested:
		return riskparts.SensitivitySheet(report.sensitivities).Write(w)
	case report.sheet != nil:
		return report.sheet().Write(w)
	}
	return errors.New("this result has no table; leave out --csv")
}

// Page gives r's page as one HTML file. A stored result shows the origin of its run.
// Any other shows that of the running command, which is asked for only then.
func Page(r result.Result, running func() result.Origin) ([]byte, error) {
	report := reportOf(r)
	if report.noPage {
		return nil, errors.New("this result has no page; leave out --report")
	}
	p := report.document().Page()
	if stored, ok := r.(*store.Recalled); ok {
		p.Origin = stored.Origin
	} else {
		p.Origin = running()
	}
	return p.HTML()
}

// Warnings are those of r's JSON.
func Warnings(r result.Result) diag.Warnings { return reportOf(r).warnings }

// Breaches says in one line which of r's limits are exceeded, or nothing if none is.
func Breaches(r result.Result) string {
	report := reportOf(r)
	return riskparts.Breaches(report.controls, report.calendar)
}

// A report is all that the outputs need of one type of result.
type report struct {
	document func() document.Document
	sheet    func() sheet.Sheet // nil if there is no main table
	noPage   bool
	warnings diag.Warnings
	controls limits.Controls
	calendar civil.Calendar // of the limits' horizons

	sensitivities *sensitivity.Report
}

func reportOf(r result.Result) report {
	switch r := r.(type) {
	case *store.Recalled:
		return reportOf(r.Result)
	case *result.Simulation:
		return report{
			document: later(simulatereport.Document, r), sheet: later(simulatereport.Sheet, r),
			warnings: r.Warnings, controls: r.Controls, sensitivities: r.Sensitivities, calendar: civil.Calendar(r.Calendar),
		}
	case *result.Comparison:
		return report{
			document: later(simulatereport.ComparisonDocument, r), sheet: later(simulatereport.ComparisonSheet, r),
			warnings: r.Warnings, controls: r.Controls, sensitivities: r.Sensitivities, calendar: civil.Calendar(r.Results[0].Calendar),
		}
	case *result.VaR:
		return report{
			document: later(varreport.Document, r), sheet: later(varreport.Sheet, r),
			warnings: r.Warnings, controls: r.Controls, sensitivities: r.Sensitivities, calendar: r.Results[0].Calendar,
		}
	case *result.Stress:
		return report{
			document: later(stressreport.Document, r), sheet: later(stressreport.Sheet, r),
			warnings: r.Warnings, controls: r.Controls, sensitivities: r.Sensitivities, calendar: r.Calendar,
		}
	case *result.Backtest:
		return report{document: later(backtestreport.Document, r), sheet: later(backtestreport.Sheet, r), warnings: r.Warnings}
	case *result.Description:
		return report{document: later(describereport.Document, r), sheet: later(describereport.Sheet, r), warnings: r.Warnings}
	case *result.Fit:
		return report{document: later(fitreport.Document, r), sheet: later(fitreport.Sheet, r), warnings: r.Warnings, noPage: r.Charted == nil}
	case *result.RunList:
		return report{document: later(runsreport.ListDocument, r), sheet: later(runsreport.ListSheet, r), warnings: r.Warnings, noPage: true}
	case *result.RunStatus:
		return report{document: later(runsreport.StatusDocument, r), warnings: r.Warnings, noPage: true}
	}
	panic(fmt.Sprintf("output: a %T has no report", r))
}

// later puts off f(r) until an output asks for it.
func later[R, T any](f func(R) T, r R) func() T { return func() T { return f(r) } }
