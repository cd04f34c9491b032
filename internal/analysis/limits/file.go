package limits

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// The limits on one file.
const maxLimits, maxLevels = 100_000, 100

var (
	limitColumns   = []string{"book", "measure", "limit", "level", "horizon"}
	limitSpellings = table.Names{
		"book": {"desk"}, "measure": {"metric", "risk measure"}, "limit": {"amount", "limit amount"},
		"level": {"confidence", "confidence level"}, "horizon": {"days", "horizon days"},
	}
	schema     = table.Schema{Names: limitSpellings, Limits: table.SmallFile(maxLimits, "limits")}
	quantities = map[string]table.Quantity{"limit": table.Amount, "level": table.Level, "horizon": table.TradingDays}
	measures   = []string{VaR, ES, Stress}
	// wholeNames stand for the whole portfolio, unless a book has that name.
	wholeNames = []string{"", "*", "portfolio", "total", "all"}
)

// Read reads a limits file for a portfolio with these books, whose values are in a currency, or "" if it does not say.
func Read(path string, books []string, currency string, options table.Options) (List, error) {
	t, err := table.ReadRecords(path, options, schema)
	if err != nil {
		return nil, err
	}
	return parseLimits(t, books, currency)
}

func parseLimits(t *table.Records, books []string, currency string) (limits List, err error) {
	for _, name := range t.Header.Cells {
		if !slices.Contains(limitColumns, name) {
			return nil, t.Header.Errorf("unknown column %.60q; %s", name, suggest.Column(name, limitColumns))
		}
	}
	if t.Index("measure") < 0 || t.Index("limit") < 0 || len(t.Body) == 0 {
		return nil, t.Header.Errorf("expected the columns book,measure,limit, and below them rows such as equities,var,250000")
	}
	notation, err := t.SureNotation("limit", "level", "horizon")
	if err != nil {
		return nil, err
	}
	numbers, err := t.Columns(notation, quantities)
	if err != nil {
		return nil, err
	}
	books = slices.Sorted(slices.Values(books))
	for _, row := range t.Commented {
		if book := norm.NFC.String(row.Cells[0]); has(books, book) {
			return nil, row.Errorf("%.60q names a book, but starts a comment; put another column first", book)
		}
	}
	lines, levels := map[Limit]int{}, map[float64]bool{}
	for _, row := range t.Body {
		l, err := parseLimit(t.Cells(row), numbers, books)
		if err != nil {
			return nil, row.Errorf("%w", err)
		}
		own := numbers["limit"].Currency(row.Cells[t.Index("limit")])
		if currency = cmp.Or(currency, own); table.OtherCurrency(currency, own) {
			return nil, row.Errorf("the limit is in %s, but the portfolio or an earlier limit is in %s; give all in the base currency", own, currency)
		}
		if levels[l.Level] = true; len(levels) > maxLevels {
			return nil, row.Errorf("%w", table.Beyond(maxLevels, "confidence levels"))
		}
		l.InDays = l.Horizon > 0 && (numbers["horizon"].HasUnit(row.Cells[t.Index("horizon")]) || strings.Contains(strings.ToLower(t.Heading("horizon")), "days"))
		limits = append(limits, l)
		l.Amount, l.InDays = 0, false
		if line, seen := lines[l]; seen {
			return nil, row.Errorf("line %d sets this limit already; keep one", line)
		}
		lines[l] = row.Line
	}
	return limits, nil
}

func has(sorted []string, name string) bool {
	_, found := slices.BinarySearch(sorted, name)
	return found
}

func parseLimit(cells map[string]string, numbers map[string]table.Column, books []string) (l Limit, err error) {
	if err := table.CheckName(cells["book"]); err != nil {
		return l, fmt.Errorf("the book %w", err)
	}
	switch book := norm.NFC.String(cells["book"]); {
	case has(books, book):
		l.Book = book
	case slices.Contains(wholeNames, strings.ToLower(book)):
	case len(books) == 0:
		return l, fmt.Errorf("the portfolio has no books, so none named %.60q; write * for the whole portfolio", book)
	default:
		return l, fmt.Errorf("the portfolio has no book %.60q (* is the whole); %s", book, suggest.Hint(book, books))
	}
	l.Measure = strings.ToLower(cells["measure"])
	if !slices.Contains(measures, l.Measure) {
		return l, fmt.Errorf("unknown measure %.60q; choose from %s", cells["measure"], strings.Join(measures, ", "))
	}
	if l.Amount, err = numbers["limit"].Read(cells["limit"]); err != nil {
		return l, fmt.Errorf("limit: %w", err)
	}
	if l.Amount < 1e-12 {
		return l, fmt.Errorf("the limit is %v; write the largest loss allowed, as an amount above zero", l.Amount)
	}
	if l.Measure == Stress && cells["level"]+cells["horizon"] != "" {
		return l, errors.New("a stress limit has no level or horizon; leave them empty")
	}
	if cell := cells["horizon"]; cell != "" {
		days, err := numbers["horizon"].Read(cell)
		l.Horizon = int(days)
		if err != nil || days < 1 || days != float64(l.Horizon) {
			return l, fmt.Errorf("horizon: %.40q is not a number of days, such as 1 or 10", cell)
		}
	}
	if cell := cells["level"]; cell != "" {
		l.Level, err = parseLevel(cell, numbers["level"])
	}
	return l, err
}

func parseLevel(cell string, levels table.Column) (float64, error) {
	level, err := levels.Read(cell)
	if err != nil && table.IsNumber(cell) { // under the other decimal mark
		return 0, fmt.Errorf("level: %w", err)
	}
	if err != nil || level <= 0 || level >= 1 {
		return 0, fmt.Errorf("level: %.40q is not between 0 and 1, as 0.99, 99%% and 99 are", cell)
	}
	return level, nil
}
