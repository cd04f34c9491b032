package layout

// The column that names each row's asset in a long table, which has a row for each day and asset.

import (
	"regexp"
	"slices"
	"strings"
)

// A candidate is a column that could name the assets.
type candidate struct {
	column int
	role   role
	apart  int // the rows that it and the date tell apart
}

// keyColumn gives the column that names each row's asset, or −1. It is headed as such, or
// else it is the column of text or of codes that best tells apart the rows of one day.
func (b *block) keyColumn() int {
	var all []candidate
	days := len(slices.Compact(slices.Sorted(slices.Values(b.days))))
	for c := b.from; c < b.to && b.lines == nil; c++ {
		if one, ok := b.candidate(c, days); ok {
			all = append(all, one)
		}
	}
	best := candidate{-1, unknown, days}
	for _, one := range all {
		if one.apart > best.apart || one.apart == best.apart && b.beatsOnATie(one, best) {
			best = one
		}
	}
	for _, one := range all { // People go by the symbol, though an ISIN also tells a company's bonds from its stock.
		if best.column >= 0 && fold(b.heading(best.column)) == "isin" && one.role == ticker && one.apart < best.apart && 10*one.apart > 6*best.apart {
			return one.column
		}
	}
	return best.column
}

// beatsOnATie prefers a heading that says so, and then text to numbers, unless the numbers last while the names change.
func (b *block) beatsOnATie(one, other candidate) bool {
	if one.role != other.role || other.column < 0 {
		return one.role > other.role
	}
	if one.role != unknown || b.kinds[one.column].numeric() == b.kinds[other.column].numeric() {
		return false
	}
	own, others := len(b.cellsOf(one.column, MaxSeries)), len(b.cellsOf(other.column, MaxSeries))
	return own < others && identifies(b.heading(one.column)) || own <= others && !b.kinds[one.column].numeric()
}

func (b *block) candidate(c, days int) (one candidate, ok bool) {
	k := b.kinds[c]
	if k.filled == 0 || k.dated || k.clock || k.fractional && k.numeric() {
		return one, false
	}
	one = candidate{column: c, role: roleOf(b.heading(c))}
	if k.numeric() && one.role != ticker && !b.holdsCodes(c, days) {
		return one, false
	}
	if one.role != ticker && one.role != label {
		one.role = unknown
	}
	type quote struct {
		day  int32
		name string
	}
	seen := map[quote]bool{}
	for r, row := range b.body {
		seen[quote{b.days[r], row.Cell(c)}] = true
	}
	one.apart = len(seen)
	switch {
	case one.apart > days && (one.role != unknown || 10*one.apart > 11*days): // a few days given twice make no long table
		return one, true
	case one.role != unknown && b.constant(c):
		return one, !k.numeric() || len(b.body) > 2
	}
	return one, one.role == ticker && !k.numeric() // assets that share no day
}

func (b *block) constant(c int) bool { return len(b.cellsOf(c, 1)) == 1 }

// holdsCodes tells codes such as 900016 or EUR1 from amounts: their heading says so, or the same ones come back day after day.
func (b *block) holdsCodes(c, days int) bool {
	heading, first := b.heading(c), b.body[0].Cell(c)
	switch {
	case len(b.body) == days || first == "":
		return false
	case first[0] >= 'A' && first[0] <= 'Z':
		return len(b.cellsOf(c, len(b.body)))*days <= len(b.body)*3/2
	case identifies(heading):
		return len(b.cellsOf(c, len(b.body))) < len(b.body) || days*days < len(b.body) && !b.countsRows(c) // or it is one day's list, with some late quotes
	}
	if heading == "" || roleOf(heading) != unknown || timeUnit.MatchString(fold(heading)) || slices.ContainsFunc(b.kinds, func(k kind) bool { return k.clock }) {
		return false
	}
	cells := b.cellsOf(c, len(b.body))
	uneven := slices.ContainsFunc(cells, func(cell string) bool { return !strings.HasSuffix(cell, "00") }) // unlike lot sizes
	return days > 1 && len(cells)*min(days, 5) <= len(b.body) && uneven
}

// timeUnit matches the heading of a time of day that is written as a number.
var timeUnit = regexp.MustCompile(`time|hour|minute|^(hr|hh|hhmm|hhmmss|hora|heure|stunde|uhrzeit)$`)

// otherKeys gives the columns with other names of the same assets: an ISIN beside a symbol, or a name beside a code.
func (b *block) otherKeys(key, assets int) (columns []int) {
	const most = 3
	for c := b.from; c < b.to && b.lines == nil && len(columns) < most; c++ {
		if k := b.kinds[c]; c == key || k.filled == 0 || k.dated || k.fractional && k.numeric() || !identifies(b.heading(c)) {
			continue
		}
		if n := len(b.cellsOf(c, 3*assets)); n <= 3*assets && 2*n >= assets && (key >= 0 || n == 1) {
			columns = append(columns, c)
		}
	}
	return columns
}

// cellsOf gives a column's different cells in their order, and stops when it has over a limit.
func (b *block) cellsOf(c, limit int) (cells []string) {
	seen := map[string]bool{}
	for _, row := range b.body {
		if cell := row.Cell(c); !seen[cell] {
			seen[cell], cells = true, append(cells, cell)
			if len(cells) > limit {
				break
			}
		}
	}
	return cells
}
