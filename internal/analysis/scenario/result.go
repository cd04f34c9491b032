package scenario

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
)

// A Result is the scenarios' outcomes: the covered ones, worst first, and then the others. Losses are positive, in the portfolio's money.
type Result struct {
	AsOf       civil.Date `json:"as_of"`
	Value      float64    `json:"value"`
	GrossValue float64    `json:"gross_value"`
	// Calendar has the steps of the worst stretches, and those by which factors follow a shock.
	Calendar civil.Calendar `json:"calendar,omitzero"`
	// ContractsAged is false, as no time passes, or nil if the portfolio has no contracts.
	ContractsAged *bool     `json:"contracts_aged,omitempty"`
	Scenarios     []Outcome `json:"scenarios"`
	limits.Controls
	Warnings diag.Warnings `json:"warnings"`

	unasked bool // no scenario was named
}

// An Outcome is what one scenario costs.
type Outcome struct {
	Name  string `json:"name"`
	Kind  string `json:"kind"` // replay, worst or shock
	About string `json:"description,omitempty"`
	// From and To are the closes of a replay.
	From civil.Date `json:"from,omitzero"`
	To   civil.Date `json:"to,omitzero"`
	Loss float64    `json:"loss"`
	// Estimated says that a factor's history was missing.
	Estimated bool `json:"estimated"`
	// Coverage is the share of the positions' risk, taken one by one, that history or the R² of an estimate accounts for.
	// Covered says that it is at least a half.
	Covered   bool           `json:"covered"`
	Coverage  float64        `json:"coverage"`
	Books     []BookLoss     `json:"books"`
	Positions []PositionLoss `json:"positions"`
	Factors   []FactorMove   `json:"factors"`

	volShocked bool
}

// A BookLoss is the sum of its positions' losses.
type BookLoss struct {
	Name string  `json:"name"`
	Loss float64 `json:"loss"`
	// Covered is judged by the book's own positions.
	Covered bool `json:"covered"`
}

// A PositionLoss is that of one row of the portfolio.
type PositionLoss struct {
	ID    string  `json:"id,omitempty"`
	Asset string  `json:"asset"`
	Book  string  `json:"book"`
	Type  string  `json:"type,omitempty"`
	FX    string  `json:"fx,omitempty"`
	Value float64 `json:"value"`
	Loss  float64 `json:"loss"`
	// Vol is the change of an option's implied volatility, in points.
	Vol float64 `json:"vol_change,omitempty"`
	// Rates are the series that tell most of a bond's or a swap's loss on a curve: the tenor at its maturity, and its credit spread.
	Rates []string `json:"-"`
}

// A Source is where a factor's move came from.
type Source string

// The sources of a move.
const (
	Observed  Source = "history"
	Carried   Source = "carried"   // no new close in the stretch, or one from just before a gap
	Estimated Source = "estimated" // from other series
	Unknown   Source = "unknown"   // nothing to estimate it from
	Shocked   Source = "shock"
	Followed  Source = "follows"
	Still     Source = "still"
)

// A FactorMove is one factor's change in a scenario.
type FactorMove struct {
	Name string `json:"name"`
	// Move is a log return, or a difference if Absolute. Change is e^Move − 1, or that difference.
	Move     float64 `json:"move"`
	Change   float64 `json:"change"`
	Absolute bool    `json:"absolute"`
	Yield    bool    `json:"yield,omitempty"`
	Source   Source  `json:"source"`
	// To is the close at which the move ends, if that is after the episode's last day.
	To civil.Date `json:"to,omitzero"`
	// From are the series behind an estimate. Explained is the share of its variance that they explain, or that a follower's leaders do.
	From      []string `json:"estimated_from,omitempty"`
	Explained float64  `json:"r_squared,omitempty"`

	known float64 // the share of the factor's risk that the move has evidence for
}

// revalue fills in the losses under the outcome's moves, and under each position's change of implied volatility if vols is not nil.
func (p *Portfolio) revalue(o *Outcome, vols []float64) error {
	scenario, byBook := p.scenarios(o.Factors), map[string]float64{}
	o.Positions = make([]PositionLoss, 0, len(p.Book))
	for i, priced := range p.Book {
		if vols != nil {
			scenario.Vol = vols[i]
		}
		position := priced.Position
		row := PositionLoss{
			ID: position.ID, Asset: position.Asset, Book: position.Book, Type: position.Type, FX: position.FX, Value: priced.Value,
			Vol: p.volAfter(&priced, o.Factors) - position.Vol + scenario.Vol, Rates: mainRates(&priced),
			Loss: 0 - p.Book[i : i+1].PnL(scenario)[0], // 0 − 0 is not −0
		}
		if !(math.Abs(row.Loss) < 1e100) {
			return fmt.Errorf("%s: the position in %s has no finite value after this move; check the shock, or the prices", o.Name, position.Subject())
		}
		o.Positions = append(o.Positions, row)
		o.Loss += row.Loss
		byBook[row.Book] += row.Loss
	}
	o.Books = []BookLoss{}
	for _, name := range p.books {
		o.Books = append(o.Books, BookLoss{name, byBook[name], p.bookRisk[name].known(o.Factors) >= leastCovered})
	}
	o.Coverage, o.volShocked = p.risk.known(o.Factors), vols != nil
	o.Covered = o.Coverage >= leastCovered
	for i := range o.Factors {
		m := &o.Factors[i]
		m.Change, m.Yield = m.Move, i < len(p.factors) && p.factors[i].Yield
		if !m.Absolute {
			m.Change = math.Expm1(m.Move)
		}
		if !(math.Abs(m.Change) < 1e100) {
			return fmt.Errorf("%s: the move of %s is beyond all measure; check the shock, or the prices", o.Name, m.Name)
		}
		o.Estimated = o.Estimated || lacksHistory(*m)
	}
	return nil
}

func mainRates(p *instrument.Priced) []string {
	if p.Curve == nil || p.Curve.Name != p.Position.Asset {
		return nil
	}
	end := p.Curve.At(p.Years)
	nearest := end.Tenors[1]
	if end.Weights[0] < end.Weights[1] { // Both are negative.
		nearest = end.Tenors[0]
	}
	if credit := p.Position.CreditSeries; credit != "" {
		return []string{p.Curve.Tenors[nearest].Series, credit}
	}
	return []string{p.Curve.Tenors[nearest].Series}
}

func lacksHistory(m FactorMove) bool { return m.Source == Estimated || m.Source == Unknown }

// Figures are each scenario's loss, for the portfolio and for each named book.
func (r *Result) Figures() (figures []limits.Figure) {
	for _, o := range r.Scenarios {
		add := func(book string, loss float64, covered bool) {
			figures = append(figures, limits.Figure{Book: book, Measure: limits.Stress, Under: o.Name, Loss: loss, Uncovered: !covered, Optional: r.unasked})
		}
		add("", o.Loss, o.Covered)
		for _, book := range o.Books {
			if book.Name != "" {
				add(book.Name, book.Loss, o.Covered && book.Covered)
			}
		}
	}
	return figures
}
