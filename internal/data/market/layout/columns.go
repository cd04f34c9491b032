package layout

// Which columns hold the prices, and whose they are.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
)

// probes is how many of a column's cells are examined to find its kind.
const probes = 12

// A kind is what a column of the body holds.
type kind struct {
	filled, numbers, words            int
	percent, fractional, clock, dated bool
}

func (k kind) numeric() bool { return k.numbers > 0 && 2*k.numbers >= k.words }

func (b *block) classifyColumns() {
	b.kinds = make([]kind, b.to)
	for _, row := range b.body {
		for c := b.from; c < min(b.to, len(row.Cells)); c++ {
			cell, k := row.Cells[c], &b.kinds[c]
			if cell == "" || c == b.date {
				continue
			}
			k.filled++
			switch {
			case k.numbers >= probes || k.words >= 10*probes || table.Missing(cell):
			case table.IsNumber(cell):
				k.numbers++
				k.percent, k.fractional = k.percent || table.IsPercent(cell), k.fractional || b.hasDecimals(c, cell)
			default:
				k.words++
				k.clock, k.dated = k.clock || clockTime.MatchString(cell), k.dated || table.IsDate(cell)
			}
		}
	}
}

// hasDecimals is false for a code that pandas wrote as a float.
func (b *block) hasDecimals(c int, cell string) bool {
	if code, ok := strings.CutSuffix(cell, ".0"); ok && len(code) > 3 && identifies(b.heading(c)) {
		cell = code
	}
	return strings.ContainsAny(cell, ".,")
}

// A pick is a column to read.
type pick struct {
	column        int
	name, heading string
	role          role
	broken        error // why its series cannot be used
}

func (p pick) title() string { return cmp.Or(p.heading, fmt.Sprintf("column %d", p.column+1)) }

// heading is the nearest cell above a column.
func (b *block) heading(c int) string {
	for _, row := range slices.Backward(b.head) {
		if row.Cell(c) != "" {
			return row.Cell(c)
		}
	}
	return ""
}

// pick chooses the columns to read, and names the layout. With a key column there is one.
func (b *block) pick() (picks []pick, layout string, err error) {
	key := b.key
	var columns []int // of numbers, or empty
	for c := b.from; c < b.to; c++ {
		if k := b.kinds[c]; c != b.date && c != key && !b.countsRows(c) && !b.holdsOtherCodes(c) && (k.numeric() || k.words == 0 && b.heading(c) != "") {
			columns = append(columns, c)
		}
	}
	if len(columns) == 0 {
		return nil, "", noPrices(b.Table)
	}
	layout = "one asset's daily trading"
	for r := len(b.head) - 1; r >= max(0, len(b.head)-topRows) && picks == nil && err == nil; r-- {
		picks, err = b.byField(r, columns, key >= 0)
	}
	switch {
	case err != nil:
		return nil, "", err
	case len(picks) > 1:
		layout = "several assets' daily trading"
	case picks == nil:
		if picks, layout, err = b.byName(columns); err != nil {
			return nil, "", err
		}
	}
	if key >= 0 && len(picks) != 1 {
		return nil, "", b.body[0].Errorf("each row is one asset's, but it is unclear which column has its price; choose one with {column}")
	}
	return picks, layout, nil
}

// countsRows tells whether a column before the dates only numbers the rows.
func (b *block) countsRows(c int) bool {
	if c > b.date || b.kinds[c].fractional || !slices.Contains([]string{"", "index", "no", "nr", "n", "row", "id", "obs", "unnamed 0"}, fold(b.heading(c))) {
		return false
	}
	return b.kinds[c].numeric()
}

// holdsOtherCodes tells whether a column of whole numbers names the asset, though it is not the key.
func (b *block) holdsOtherCodes(c int) bool {
	if b.kinds[c].fractional || b.kinds[c].numbers < 2 || b.lines != nil || b.asked(pick{column: c, heading: b.heading(c)}) {
		return false
	}
	if !identifies(b.heading(c)) {
		return false
	}
	headsPrice := func(heading string) bool { return roleOf(heading) >= gain }
	return b.key >= 0 || len(b.body) > 2 && b.constant(c) && slices.ContainsFunc(b.head[len(b.head)-1].Cells, headsPrice)
}

// asked tells whether Options.Column names a column.
func (b *block) asked(p pick) bool {
	n, err := strconv.Atoi(b.Column)
	return b.Column != "" && (strings.EqualFold(p.heading, b.Column) || fold(b.Column) != "" && fold(p.heading) == fold(b.Column) || err == nil && n == p.column+1)
}

// byField reads a row of the head as fields, such as Open and Close, and picks each asset's best price. It
// gives nothing if the row is not one of fields. In a long table any known price is enough.
func (b *block) byField(r int, columns []int, long bool) ([]pick, error) {
	fields := b.labels(r, columns)
	all := make([]pick, len(columns))
	for i, c := range columns {
		all[i] = pick{column: c, heading: fields[i], role: roleOf(fields[i])}
	}
	readInitials(all)
	readShortWords(all)
	if b.Returns && long && b.Column == "" {
		preferReturns(all)
	}
	prices := slices.DeleteFunc(slices.Clone(all), func(p pick) bool { return p.role < gain })
	switch {
	case areFields(all):
		if len(prices) > 1 && slices.ContainsFunc(prices, func(p pick) bool { return p.heading != prices[0].heading && p.sameHeading(prices[0]) }) {
			cutFields(all, true)
		}
	case long && len(prices) > 0 && b.Column == "":
	case !cutFields(all, false):
		return nil, nil
	}
	if all[0].name == "" {
		for i, name := range b.assetNames(r, all) {
			all[i].name = name
		}
	}
	var picks []pick
	index := map[string]int{}
	for _, p := range all {
		if _, ok := index[p.name]; !ok {
			index[p.name], picks = len(picks), append(picks, p)
		}
		switch best := &picks[index[p.name]]; {
		case b.rank(p) > b.rank(*best):
			*best = p
		case p.column != best.column && p.role >= gain && p.sameHeading(*best) && b.rank(p) == b.rank(*best):
			return nil, b.head[r].Errorf("two columns are named %q; name each after its asset, or choose one with {column=%d}", best.heading, p.column+1)
		}
	}
	for _, p := range picks {
		if b.Column != "" && !b.asked(p) {
			return nil, b.head[r].Errorf("{column}: no column of numbers is headed %q; there are %.200q", b.Column, strings.Join(slices.Compact(fields), ", "))
		}
	}
	b.Chosen = b.Chosen || b.Column != ""
	if b.Column == "" {
		b.warnOfLeftOut(all, picks)
	}
	return slices.DeleteFunc(picks, func(p pick) bool { return p.role < gain && !b.asked(p) }), nil
}

// readInitials takes o, h, l and c for fields where a few columns have all four. Each alone is a ticker.
func readInitials(all []pick) {
	var at [4]int
	for i, initial := range []string{"o", "h", "l", "c"} {
		at[i] = slices.IndexFunc(all, func(p pick) bool { return strings.EqualFold(p.heading, initial) })
		if at[i] < 0 || len(all) > 12 {
			return
		}
	}
	all[at[0]].role, all[at[1]].role, all[at[2]].role, all[at[3]].role = bar, bar, bar, closing
}

// readShortWords takes the Turkish for last and price as such only beside an open and a high, as SON is a ticker too.
func readShortWords(all []pick) {
	bars := 0
	for _, p := range all {
		if p.role == bar && !isASCII(p.heading) {
			bars++
		}
	}
	for i, p := range all {
		if word := bare(p.heading); bars >= 2 && (word == "son" || word == "fiyat") {
			all[i].role = last
		}
	}
}

// preferReturns ranks the first column of returns above the prices.
func preferReturns(all []pick) {
	if i := slices.IndexFunc(all, func(p pick) bool { return p.role == gain }); i >= 0 {
		all[i].role = adjusted
	}
}

// sameHeading tells whether two headings differ at most by a unit or a number, as Close and Close.1 do.
func (p pick) sameHeading(q pick) bool { return p.role == q.role && bare(p.heading) == bare(q.heading) }

// warnOfLeftOut warns of a column that may be the one wanted: one of unknown meaning, or a price with far
// more quotes.
func (b *block) warnOfLeftOut(all, picks []pick) {
	first := picks[0]
	rival := func(p pick) bool {
		return p.role == unknown && p.heading != "" || first.role == value && p.role >= gain && p.name == first.name && p.column != first.column
	}
	if i := slices.IndexFunc(all, rival); i >= 0 && !slices.ContainsFunc(all, func(p pick) bool { return p.role == bar }) {
		b.warnf(diag.ChosenField, "%.40q is read as the price, and %.40q is left out; {column} chooses another", first.heading, all[i].heading)
	}
	for _, best := range picks {
		for _, p := range all {
			if p.role < value || p.name != best.name || p.column == best.column {
				continue
			}
			if read, left := b.quotes(best.column), b.quotes(p.column); 10*read < 9*left {
				b.warnf(diag.SparseField, "%.40q is read, though it has %d quotes and %.40q has %d; {column} chooses another", best.heading, read, p.heading, left)
				return
			}
		}
	}
}

func (b *block) quotes(c int) (n int) {
	for _, row := range b.body {
		if cell := row.Cell(c); startsWithDigit(cell) || !table.Missing(cell) {
			n++
		}
	}
	return n
}

// rank orders an asset's columns: the one asked for, and then those with numbers by their role.
func (b *block) rank(p pick) role {
	switch {
	case b.asked(p):
		return adjusted + 1
	case !b.kinds[p.column].numeric():
		return min(p.role, gain)
	}
	return p.role
}

// areFields tells headings such as Open, Low and Close from assets' names, which may be LOW or OPEN too.
func areFields(all []pick) bool {
	var count [adjusted + 1]int
	for _, p := range all {
		count[p.role]++
	}
	known := len(all) - count[unknown]
	switch {
	case count[closing]+count[adjusted] > 0:
		return len(all) <= 12 || count[bar] >= 2 || 2*known >= len(all)
	case count[last] > 0:
		return known == len(all) || count[bar] >= 2 && len(all) <= 12*count[last]
	}
	return count[volume] < len(all) && count[gain]+count[value]+count[volume] == len(all)
}

// cutFields splits headings such as AAPL.Open and AAPL.Close, if some asset has several fields
// or they are known to be fields.
func cutFields(all []pick, known bool) bool {
	cut, assets := slices.Clone(all), map[string]bool{}
	for i, p := range all {
		asset, field := cutField(p.heading)
		if asset == "" {
			return false
		}
		cut[i].name, cut[i].heading, cut[i].role, assets[asset] = asset, field, roleOf(field), true
	}
	if len(assets) == len(all) && !known || !areFields(cut) {
		return false
	}
	copy(all, cut)
	return true
}

// labels gives the cells of a row of the head over some columns. Above the last row
// an empty one repeats the one to its left, as merged cells leave it.
func (b *block) labels(r int, columns []int) []string {
	labels := make([]string, len(columns))
	for i, c := range columns {
		labels[i] = b.head[r].Cell(c)
		if labels[i] == "" && i > 0 && r < len(b.head)-1 {
			labels[i] = labels[i-1]
		}
	}
	return labels
}

// assetNames finds the asset of each field in a row of the head: from another row that tells repeated
// fields apart, or else from a title. A name is "" if nothing gives it.
func (b *block) assetNames(fieldRow int, all []pick) []string {
	columns, fields := make([]int, len(all)), map[string]bool{}
	for i, p := range all {
		columns[i], fields[p.heading] = p.column, true
	}
	var found []string
	for r := len(b.head) - 1; r >= max(0, len(b.head)-topRows); r-- {
		names, pairs := b.labels(r, columns), map[[2]string]bool{}
		for i, p := range all {
			pairs[[2]string{names[i], p.heading}] = true
		}
		if r == fieldRow || slices.Contains(names, "") || len(pairs) < len(all) {
			continue
		}
		one := len(slices.Compact(slices.Clone(names))) == 1
		switch headed := roleOf(b.head[r].Cell(b.date)); {
		case headed == ticker && (one || len(fields) < len(all)):
			return names
		case found != nil:
		case len(fields) < len(all), one && headed == label, one && r < fieldRow && b.head[r].Cell(b.date) == "":
			found = names
		}
	}
	if found == nil {
		found = slices.Repeat([]string{b.title(fieldRow)}, len(all))
	}
	return found
}

// title gives the asset that a row above the headings names, or "".
func (b *block) title(headings int) string {
	for _, row := range slices.Backward(b.head[:headings]) {
		cells := slices.DeleteFunc(slices.Clone(row.Cells[min(b.from, len(row.Cells)):min(b.to, len(row.Cells))]), func(cell string) bool { return cell == "" })
		switch {
		case len(cells) == 2 && roleOf(cells[0]) == ticker:
			return cells[1]
		case len(cells) != 1:
		case b.beside:
			return cells[0]
		default:
			if match := tickerTitle.FindStringSubmatch(cells[0]); match != nil {
				return match[1] + match[2]
			}
		}
	}
	return ""
}
