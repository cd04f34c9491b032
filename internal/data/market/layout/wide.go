package layout

// Tables whose headings are the assets' names, and those with none.

import (
	"math"
	"regexp"
	"slices"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// byName picks each column as a series of its own.
func (b *block) byName(columns []int) (picks []pick, layout string, err error) {
	r := b.nameRow(columns)
	if r < 0 {
		return b.unnamed(columns)
	}
	header := b.head[r]
	for _, c := range columns {
		if p := (pick{column: c, name: header.Cell(c), heading: header.Cell(c), role: roleOf(header.Cell(c))}); p.name != "" || b.kinds[c].numeric() {
			picks = append(picks, p)
		}
	}
	if i := slices.IndexFunc(picks, b.asked); i >= 0 {
		b.Chosen = true
		return picks[i : i+1], "a column for each series", nil
	}
	if bars := slices.DeleteFunc(slices.Clone(picks), func(p pick) bool { return p.role != bar }); len(bars) >= 3 && len(picks) <= 12 {
		return nil, "", header.Errorf("there is an open, a high and a low, but no heading is known as the close; choose it with {column}")
	}
	b.warnOfOHLC(picks)
	var left []string
	for _, p := range picks {
		if p.role == volume {
			left = append(left, p.name)
		}
	}
	if picks, err = b.wellNamed(header, slices.DeleteFunc(picks, func(p pick) bool { return p.role == volume })); err != nil {
		return nil, "", err
	}
	for c := b.from; c < b.to; c++ {
		if k := b.kinds[c]; k.words > 0 && !k.numeric() && !k.clock && c != b.key && header.Cell(c) != "" {
			left = append(left, header.Cell(c))
		}
	}
	if len(left) > 0 && b.key < 0 {
		b.warnf(diag.SkippedColumns, "columns of text or volume are left out, such as %.40q (%d in all)", left[0], len(left))
	}
	return picks, "a column for each series", nil
}

// wellNamed leaves out the columns that have no usable name, and marks those that share one as broken. It refuses a column
// of whole numbers without a name, which may be the decimals of the one before.
func (b *block) wellNamed(header table.Row, picks []pick) (named []pick, err error) {
	var problems []error
	seen := map[string]bool{}
	for _, p := range picks {
		switch unfit := table.CheckName(p.name); {
		case p.name == "":
			problems = append(problems, header.Errorf("column %d has no name; name it or remove it, and check that no number holds the separator", p.column+1))
			if !b.kinds[p.column].fractional && b.Format == "text" && p.column > 0 && !b.kinds[p.column-1].fractional {
				return nil, problems[len(problems)-1]
			}
			continue
		case unfit != nil:
			problems = append(problems, header.Errorf("column %w", unfit))
			continue
		case seen[p.name]:
			p.broken = header.Errorf("two columns are named %q; rename or remove one", p.name)
		}
		seen[p.name], named = true, append(named, p)
	}
	if len(problems) > 0 && len(named) == 0 {
		return nil, problems[0]
	} else if len(problems) > 0 {
		b.Warnings.Addf(diag.UnreadPart, "%s left out, as %v", format.Counted(len(problems), "column"), problems[0])
	}
	return named, nil
}

// tenor matches a yield's name, as 3M or 10 Yr. Four yields of one curve may well enclose each other.
var tenor = regexp.MustCompile(`(?i)\d ?(m|mo|y|yr|年)$|^DGS`)

// warnOfOHLC warns if four of a few columns behave as one asset's open, high, low and close. Similar
// assets can do so too, so it is no error.
func (b *block) warnOfOHLC(picks []pick) {
	const sample = 100 // rows
	if slices.ContainsFunc(picks, func(p pick) bool { return tenor.MatchString(p.name) }) {
		return
	}
	for i := 0; i+4 <= len(picks) && len(picks) <= 12; i++ {
		four := []int{picks[i].column, picks[i+1].column, picks[i+2].column, picks[i+3].column}
		if c, narrow := b.closeAmong(b.body[:min(len(b.body), sample)], four); narrow {
			b.warnf(diag.LikelyOHLC, "each column is read as an asset, but %.40q to %.40q behave as the open, high, low and close of one; if they are, give {column=%d} for the close",
				picks[i].name, picks[i+3].name, c+1)
			return
		}
	}
}

// nameRow gives the row of the head that names the columns, or −1. Among the rows that give each column
// its own name, it prefers one labelled as tickers, then one labelled as dates, then the last without
// numbers. That rules out titles and rows of units.
func (b *block) nameRow(columns []int) int {
	found, best, first := -1, 0, -1
	for r := max(0, len(b.head)-topRows); r < len(b.head); r++ {
		row, names, wanted := b.head[r], map[string]bool{}, 0
		for _, c := range columns {
			if b.kinds[c].numeric() {
				names[row.Cell(c)] = true
				wanted++
			}
		}
		delete(names, "")
		score := 1
		switch headed := roleOf(row.Cell(b.date)); {
		case len(names) == 0:
			continue
		case len(names) < wanted:
		case headed == date && slices.ContainsFunc(b.head[:r], func(above table.Row) bool { return names[above.Cell(b.date)] }):
			score = 6 // the rows above are a legend of these names
		case headed == ticker:
			score = 5
		case headed == date:
			score = 4
		case !hasNumber(row, -1):
			score = 3
		default:
			score = 2
		}
		if score >= best {
			found, best = r, score
		}
		if first < 0 && score == 3 {
			first = r
		}
	}
	if best == 3 && table.IsDate(b.head[found].Cell(columns[0])) { // "last updated" ends a list of properties, which the names begin
		return first
	}
	return found
}

// unnamed picks the price in a table without headings: its only column, or the close among open, high, low
// and close.
func (b *block) unnamed(columns []int) ([]pick, string, error) {
	const layout = "no header"
	name := b.title(len(b.head))
	columns = slices.DeleteFunc(columns, func(c int) bool { return !b.kinds[c].numeric() })
	for _, c := range columns {
		if b.asked(pick{column: c}) {
			b.Chosen = true
			return []pick{{column: c, name: name}}, layout, nil
		}
	}
	if len(columns) == 1 {
		return []pick{{column: columns[0], name: name}}, layout, nil
	}
	for i := 0; i < 2 && i+4 <= len(columns); i++ { // the first may be a time of day
		if c, _ := b.closeAmong(b.body, columns[i:i+4]); c >= 0 {
			b.warnf(diag.ChosenField, "there is no header, and column %d is read as the close of open, high, low and close; {column} chooses another", c+1)
			return []pick{{column: c, name: name}}, layout, nil
		}
	}
	return nil, "", b.body[0].Errorf("no row names the %d columns of numbers; add one above, as in date,NAME,NAME, or choose a column with {column=2}", len(columns))
}

// closeAmong gives the close among four columns, or −1 if they are not open, high, low and close. The high
// and the low enclose the other two, which cross each other, and the open is the one nearer to the other's
// value of the day before. narrow says that the range is about a day's move, which that of four different
// assets seldom is.
func (b *block) closeAmong(rows []table.Row, four []int) (column int, narrow bool) {
	notation, err := b.Numbers(rows, four...)
	var bars [][4]float64
	var assets []string
	var high, low [4]int
	for _, row := range rows {
		var x [4]float64
		if err != nil || slices.ContainsFunc(four, func(c int) bool { return !table.IsNumber(row.Cell(c)) }) {
			continue
		}
		for i, c := range four {
			x[i], _ = notation.Read(row.Cell(c))
		}
		for i := range x {
			if x[i] == slices.Max(x[:]) {
				high[i]++
			}
			if x[i] == slices.Min(x[:]) {
				low[i]++
			}
		}
		bars, assets = append(bars, x), append(assets, "")
		if b.key >= 0 {
			assets[len(assets)-1] = row.Cell(b.key)
		}
	}
	h, l := slices.Index(high[:], slices.Max(high[:])), slices.Index(low[:], slices.Max(low[:]))
	if len(bars) < 3 || h == l || 20*min(high[h], low[l]) < 19*len(bars) {
		return -1, false
	}
	if b.days[0] > b.days[len(rows)-1] {
		slices.Reverse(bars)
		slices.Reverse(assets)
	}
	rest := slices.DeleteFunc([]int{0, 1, 2, 3}, func(i int) bool { return i == h || i == l })
	first, second := rest[0], rest[1]
	var overnight, reversed, ranges, moves float64
	var rose, fell bool
	previous := map[string][4]float64{}
	for t, x := range bars {
		rose, fell = rose || x[second] > x[first], fell || x[second] < x[first]
		if before, ok := previous[assets[t]]; ok {
			overnight += math.Abs(x[first] - before[second])
			reversed += math.Abs(x[second] - before[first])
			ranges, moves = ranges+x[h]-x[l], moves+math.Abs(x[first]-before[first])
		}
		previous[assets[t]] = x
	}
	narrow = len(bars) >= 10 && ranges < 6*moves
	switch {
	case !rose || !fell:
		return -1, false
	case reversed < overnight:
		return four[first], narrow
	}
	return four[second], narrow
}
