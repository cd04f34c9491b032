package stress

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/internal/table"
)

var (
	limitColumns = []string{"book", "measure", "limit", "level", "horizon"}
	measures     = []string{VaR, ES, Stress}
	// wholeNames stand for the whole portfolio, unless a book has that name.
	wholeNames = []string{"", "*", "portfolio", "total", "all"}
)

// ReadLimits reads a limits file for a portfolio with these books.
func ReadLimits(path string, books []string) (Limits, error) {
	t, err := table.Read(path, table.Options{})
	if err != nil {
		return nil, err
	}
	return parseLimits(t, books)
}

func parseLimits(t *table.Table, books []string) (limits Limits, err error) {
	header, body, err := t.Split()
	if err != nil {
		return nil, err
	}
	var columns []string
	for _, name := range header.Cells {
		name = strings.ToLower(name)
		switch {
		case !slices.Contains(limitColumns, name):
			return nil, header.Errorf("unknown column %.60q; %s", name, suggest.Hint(name, limitColumns))
		case slices.Contains(columns, name):
			return nil, header.Errorf("two columns are named %q; remove one", name)
		}
		columns = append(columns, name)
	}
	if !slices.Contains(columns, "measure") || !slices.Contains(columns, "limit") || len(body) == 0 {
		return nil, header.Errorf("expected the columns book,measure,limit, and below them rows such as equities,var,250000")
	}
	lines := map[Limit]int{}
	for _, row := range body {
		cells := map[string]string{}
		for i, name := range columns {
			cells[name] = row.Cells[i]
		}
		l, err := parseLimit(cells, books)
		if err != nil {
			return nil, row.Errorf("%w", err)
		}
		limits = append(limits, l)
		l.Amount = 0
		if line, seen := lines[l]; seen {
			return nil, row.Errorf("line %d sets this limit already; keep one", line)
		}
		lines[l] = row.Line
	}
	return limits, nil
}

func parseLimit(cells map[string]string, books []string) (l Limit, err error) {
	switch book := cells["book"]; {
	case slices.Contains(books, book):
		l.Book = book
	case slices.Contains(wholeNames, strings.ToLower(book)):
	case len(books) == 0:
		return l, fmt.Errorf("the portfolio has no books, so none named %.60q; write * for the whole portfolio", book)
	default:
		return l, fmt.Errorf("the portfolio has no book %.60q (* is the whole); %s", book, suggest.Hint(book, books))
	}
	if l.Measure = strings.ToLower(cells["measure"]); !slices.Contains(measures, l.Measure) {
		return l, fmt.Errorf("unknown measure %.60q; choose from %s", cells["measure"], strings.Join(measures, ", "))
	}
	if l.Amount, err = table.Number(cells["limit"]); err != nil {
		return l, fmt.Errorf("limit: %w", err)
	}
	if l.Amount < 1e-12 {
		return l, fmt.Errorf("the limit is %v; write the largest loss allowed, as an amount above zero", l.Amount)
	}
	if l.Measure == Stress && cells["level"]+cells["horizon"] != "" {
		return l, errors.New("a stress limit has no level or horizon; leave them empty")
	}
	if cell := cells["horizon"]; cell != "" {
		if l.Horizon, err = strconv.Atoi(cell); err != nil || l.Horizon < 1 {
			return l, fmt.Errorf("horizon: %.40q is not a number of days, such as 1 or 10", cell)
		}
	}
	if cell := cells["level"]; cell != "" {
		l.Level, err = parseLevel(cell)
	}
	return l, err
}

// parseLevel reads 0.999, 99.9% or 99.9. Moving the point in the text makes all three the same float.
func parseLevel(cell string) (float64, error) {
	number, percent := strings.CutSuffix(cell, "%")
	level, err := table.Number(number)
	if err == nil && (percent || level >= 50) {
		level, err = table.Number(number + "e-2")
	}
	if err != nil || level <= 0 || level >= 1 {
		return 0, fmt.Errorf("level: %.40q is not between 0 and 1, as 0.99, 99%% and 99 are", cell)
	}
	return level, nil
}
