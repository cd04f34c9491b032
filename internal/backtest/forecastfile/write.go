// Package forecastfile writes and reads CSV files of forecasts, with a row for
// each day, asset, model and level.
package forecastfile

import (
	"bytes"
	"encoding/csv"

	"github.com/montevar/montevar/internal/backtest/judge"
	"github.com/montevar/montevar/internal/report/text"
)

var columns = []string{"date", "asset", "model", "level", "var", "es", "loss"}

// Format gives the file of some tracks. Its numbers read back to the same bits.
func Format(tracks []judge.Track) []byte {
	var file bytes.Buffer
	w := csv.NewWriter(&file) // which cannot fail on a buffer
	_ = w.Write(columns)
	for _, t := range tracks {
		asset, model, level := text.Protect(t.Asset), text.Protect(t.Model), text.Cell(t.Level)
		for day, date := range t.Dates {
			es := ""
			if t.ES != nil {
				es = text.Cell(t.ES[day])
			}
			_ = w.Write([]string{date.String(), asset, model, level, text.Cell(t.VaR[day]), es, text.Cell(t.Loss[day])})
		}
	}
	w.Flush()
	return file.Bytes()
}
