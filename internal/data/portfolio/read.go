// Package portfolio reads position files, and finds the series that positions need.
package portfolio

import (
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/sim"
)

// MaxPositions is the limit on one file.
const MaxPositions = 500_000

var limits = table.SmallFile(MaxPositions, "positions")

// A Reader reads position files.
type Reader struct {
	table.Options
	// Capital is the money that weights are shares of.
	Capital float64
	// Market has the series that the positions may name. Without one, no position lacks prices.
	Market *Market
	// SkipUnpriced leaves out the positions that have no prices, with a warning. They are refused otherwise.
	SkipUnpriced bool
	// Describe asks for the File's Reading. All positions may then lack prices.
	Describe bool
}

// A File is what a position file holds.
type File struct {
	Positions []sim.Position
	// Weighted counts the positions that were given as a weight.
	Weighted int
	// Currency is the sign or code that the values are written with, or "".
	Currency string
	// Warnings say what was assumed or left out, and point out the cells that look like mistakes.
	Warnings diag.Warnings
	Reading  *Reading
}

// Read finds the table of positions, and reads each row. A weight becomes a Value. A refusal lists all problems of the file.
func (r Reader) Read(path string) (File, error) {
	data, err := table.Load(path, limits)
	if err != nil {
		return File{}, err
	}
	return r.parse(path, data)
}

// A reading is one of a file, under way.
type reading struct {
	Reader
	*statement.Statement
	// strict says that the file is written by the manual, so that what a download may well have is a mistake here.
	strict   bool
	twoSided bool                 // shorts have a column of their own
	sizing   []int                // the columns of sizes
	numbers  map[int]table.Column // by column
	naming   []int                // the columns that may name a series, best first
	used     map[int]bool         // the columns that could be tags, but have shaped a position
	ofStocks map[string]bool      // made on demand

	holdings []*holding
	omitted  []Omission
	problems []problem
	warnings diag.Warnings
}

// A problem is a reason to refuse the file, and the line by which it is listed.
type problem struct {
	line int
	err  error
}

func (r Reader) parse(path string, data []byte) (File, error) {
	if !(r.Capital > 0) || math.IsInf(r.Capital, 0) {
		return File{}, diag.Errorf("{capital} is %v; it must be a number above 0", r.Capital)
	}
	t, err := table.ParseFitting(path, data, r.Options, limits, statement.Fits)
	if err != nil {
		return File{}, err
	}
	s, err := statement.Find(t, r.Market.knows)
	if err != nil {
		return File{}, err
	}
	if len(s.Rows) > MaxPositions {
		return File{}, fmt.Errorf("%s: %w", path, table.Beyond(MaxPositions, "positions"))
	}
	g := &reading{Reader: r, Statement: s, strict: s.Plain || s.Has(statement.Asset), used: map[int]bool{}, warnings: t.Guesses}
	for _, err := range s.Problems {
		g.refuse(s.Header.Line, err)
	}
	if s.Readable() {
		g.read()
	}
	return g.file()
}

func (g *reading) read() {
	g.readNotation()
	g.sizing = g.Of(append(slices.Clip(sizes), statement.ShortQuantity, statement.ShortValue)...)
	g.twoSided = g.Has(statement.ShortQuantity) || g.Has(statement.ShortValue)
	g.chooseNaming()
	g.sortRows()
	g.dropSummaries()
	slices.SortStableFunc(g.omitted, func(a, b Omission) int { return a.Line - b.Line })
	g.readDates()
	for _, h := range g.holdings {
		g.readPosition(h)
	}
	g.checkNames()
	g.price()
}

func (g *reading) refuse(line int, err error) {
	if err != nil {
		g.problems = append(g.problems, problem{line, err})
	}
}

// reject refuses a row.
func (g *reading) reject(h *holding, err error) {
	if err != nil {
		h.rejected = true
		g.refuse(h.Line, h.Errorf("%w", err))
	}
}

func (g *reading) file() (File, error) {
	slices.SortStableFunc(g.problems, func(a, b problem) int { return a.line - b.line })
	var problems diag.Problems
	for _, p := range g.problems {
		problems.Add(p.err)
	}
	unpriced := g.unpriced()
	if !g.SkipUnpriced || !g.Describe && len(unpriced.holdings) == len(g.holdings) {
		problems.Add(unpriced.refusal(g.Path))
	}
	if err := problems.Err(g.Path); err != nil {
		return File{}, err
	}
	if len(g.holdings) == 0 {
		return File{}, fmt.Errorf("%s has no positions; it needs a row for each below its header", g.Path)
	}
	f := File{Positions: make([]sim.Position, 0, len(g.holdings))}
	for _, h := range g.holdings {
		if h.lack == nil {
			f.Positions = append(f.Positions, sim.Position(h.Position))
			if h.sizedBy == statement.Weight {
				f.Weighted++
			}
		}
	}
	var mixed diag.Warnings
	f.Currency, mixed = g.currency()
	f.Warnings = slices.Concat(unpriced.warnings(g.Path, g.Describe), g.rowWarnings(), table.CommentWarnings(g.CommentedBelow(g.Header)),
		mixed, g.titleWarnings(), g.weightWarnings(), g.warnings, g.layoutWarnings())
	if g.Describe {
		f.Reading = g.describe()
	}
	return f, nil
}
