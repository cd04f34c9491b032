package forecastfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis/backtest/judge"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
)

// A File is what a file of forecasts holds.
type File struct {
	// Tracks are by asset, book and model, each in order of first appearance, and then by level.
	Tracks   []judge.Track
	Warnings diag.Warnings
}

// The limits on one file. Each book counts as a series.
const maxModels, maxSeries, maxLevels, maxTracks = 1000, 20_000, 100, 100_000

var schema = table.Schema{Names: spellings, Limits: table.LargeFile}

// An unsettled error is about how numbers or dates are written, which later rows may settle.
type unsettled struct{ error }

func (e unsettled) Unwrap() error { return e.error }

// Read reads a file whose columns and rows are in any order. It needs date, var
// and loss. A level other than 0 stands in for a missing level column.
func Read(path string, level float64, options table.Options) (File, error) {
	previewed := schema
	previewed.Preview = func(head *table.Records) error {
		if _, err := parse(head, level); !errors.As(err, new(unsettled)) {
			return err
		}
		return nil
	}
	t, err := table.ReadRecords(path, options, previewed)
	if err != nil {
		return File{}, err
	}
	return parse(t, level)
}

func parse(t *table.Records, level float64) (File, error) {
	layout, warnings, err := readHeader(t.Header, level)
	if err != nil {
		return File{}, err
	}
	if len(t.Body) == 0 {
		return File{}, fmt.Errorf("%s has no forecasts; it needs a row for each day below its header", t.Path)
	}
	for _, row := range t.Body {
		if date := row.Cells[layout.index["date"]]; table.IsTotal(date) || date == "" && slices.ContainsFunc(row.Cells, table.IsTotal) {
			return File{}, row.Errorf("%w", table.ErrTotal)
		}
	}
	notation, err := t.Notation("level", "var", "es", "loss")
	if err != nil {
		return File{}, unsettled{err}
	}
	if layout.numbers, err = t.Columns(notation, quantities); err != nil {
		return File{}, err
	}
	days, _, err := t.Dates(t.Body, t.Index("date"))
	if err != nil {
		return File{}, unsettled{err}
	}
	var keys []key
	seen := census{map[string]bool{}, map[key]bool{}, map[float64]bool{}}
	forecasts := map[key][]forecast{}
	for i, row := range t.Body {
		k, err := layout.key(row)
		if err != nil {
			return File{}, row.Errorf("%w", err)
		}
		f, err := layout.forecast(row, civil.Date(days[i]))
		if err != nil {
			return File{}, row.Errorf("%w", err)
		}
		if forecasts[k] == nil {
			keys = append(keys, k)
			if err := seen.add(k, len(keys)); err != nil {
				return File{}, row.Errorf("%w", err)
			}
		}
		forecasts[k] = append(forecasts[k], f)
	}
	group(keys)
	file := File{Warnings: slices.Concat(t.Guesses, warnings, table.CommentWarnings(t.Commented))}
	for _, k := range keys {
		track, err := newTrack(k, forecasts[k])
		if err != nil {
			return File{}, err
		}
		if looksFlipped(track) {
			file.Warnings = append(file.Warnings, diag.Warnf(diag.FlippedSigns, "most VaRs are negative, so the signs may be flipped; %s", signRule).About(k.String()))
		}
		file.Tracks = append(file.Tracks, track)
	}
	return file, nil
}

// A census holds a file's tracks to the limits.
type census struct {
	models map[string]bool
	series map[key]bool
	levels map[float64]bool
}

func (c census) add(k key, tracks int) error {
	c.models[k.model], c.series[key{asset: k.asset, book: k.book}], c.levels[k.level] = true, true, true
	switch {
	case len(c.models) > maxModels:
		return table.Beyond(maxModels, "models")
	case len(c.series) > maxSeries:
		return table.Beyond(maxSeries, "assets and books")
	case len(c.levels) > maxLevels:
		return table.Beyond(maxLevels, "confidence levels")
	case tracks > maxTracks:
		return table.Beyond(maxTracks, "combinations of asset, book, model and level")
	}
	return nil
}

// group brings each asset's keys together, and within them each book's and each model's.
func group(keys []key) {
	assets, books, models := map[string]int{}, map[string]int{}, map[string]int{}
	for i, k := range slices.Backward(keys) {
		assets[k.asset], books[k.book], models[k.model] = i, i, i
	}
	slices.SortFunc(keys, func(a, b key) int {
		return cmp.Or(assets[a.asset]-assets[b.asset], books[a.book]-books[b.book], models[a.model]-models[b.model], cmp.Compare(a.level, b.level))
	})
}

func newTrack(k key, days []forecast) (judge.Track, error) {
	slices.SortStableFunc(days, func(a, b forecast) int { return cmp.Compare(a.date, b.date) })
	t := judge.Track{Asset: k.asset, Book: k.book, Model: k.model, Level: k.level}
	for i, f := range days {
		if i > 0 && f.date == days[i-1].date {
			return t, f.Errorf("%s has a forecast for %s on line %d already; remove one, or tell them apart by asset, model or level", k, f.date, days[i-1].Line)
		}
		if f.hasES != days[0].hasES {
			with, without := days[0], f
			if f.hasES {
				with, without = f, days[0]
			}
			return t, without.Errorf("es is empty, but %s has one on line %d; give it on every day or on none", k, with.Line)
		}
		t.Dates, t.VaR, t.Loss = append(t.Dates, f.date), append(t.VaR, f.valueAtRisk), append(t.Loss, f.loss)
		if f.hasES {
			t.ES = append(t.ES, f.es)
		}
	}
	return t, nil
}

func looksFlipped(t judge.Track) bool {
	negative := 0
	for _, v := range t.VaR {
		if v < 0 {
			negative++
		}
	}
	return 2*negative > len(t.VaR)
}
