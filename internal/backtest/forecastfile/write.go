// Package forecastfile writes and reads CSV files of forecasts, with a row for
// each day, asset, model and level.
package forecastfile

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/montevar/montevar/internal/backtest/judge"
)

var columns = []string{"date", "asset", "model", "level", "var", "es", "loss"}

// Format gives the file of some tracks. Its numbers read back to the same bits.
func Format(tracks []judge.Track) []byte {
	var file bytes.Buffer
	w := csv.NewWriter(&file) // which cannot fail on a buffer
	_ = w.Write(columns)
	for _, t := range tracks {
		asset, model, level := protect(t.Asset), protect(t.Model), exact(t.Level)
		for day, date := range t.Dates {
			es := ""
			if t.ES != nil {
				es = exact(t.ES[day])
			}
			_ = w.Write([]string{date.String(), asset, model, level, exact(t.VaR[day]), es, exact(t.Loss[day])})
		}
	}
	w.Flush()
	return file.Bytes()
}

func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// protect puts an apostrophe before a name that a spreadsheet would take for a formula.
func protect(name string) string {
	if needsProtection(name) {
		return "'" + name
	}
	return name
}

// unprotect undoes protect.
func unprotect(cell string) string {
	if name, ok := strings.CutPrefix(cell, "'"); ok && needsProtection(name) {
		return name
	}
	return cell
}

// needsProtection counts the apostrophe too, so that no two names are written alike.
func needsProtection(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return strings.ContainsRune("=+-@＝＋－＠'", first)
}
