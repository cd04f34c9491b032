package sim

// A Result is the risk that a simulation found. Losses are positive, in the
// portfolio's money, and intervals cover the Monte Carlo error with 95% confidence.
type Result struct {
	// Model is the model's Name, or else the volatility model and distribution that the factors share, or "mixed".
	Model  string `json:"model"`
	Copula string `json:"copula,omitempty"`
	// Drift is the model's rule, and CommonFactors are those that moved the factors.
	Drift         string  `json:"drift,omitempty"`
	CommonFactors []Group `json:"common_factors,omitempty"`
	// From and To are the first and last day of the model's data, where it states them.
	From    string `json:"from,omitempty"`
	To      string `json:"to,omitempty"`
	AsOf    string `json:"as_of"`
	Factors int    `json:"factors"` // how many were simulated
	// Horizon counts the steps of Calendar.
	Horizon  int      `json:"horizon"`
	Calendar Calendar `json:"calendar,omitzero"`
	Paths    int64    `json:"paths"` // those of the tally
	Seed     uint64   `json:"seed"`
	// Value nets long and short positions; GrossValue adds their sizes, which for futures, forwards and swaps are their notionals.
	Value            float64    `json:"value"`
	GrossValue       float64    `json:"gross_value"`
	Risk             []Risk     `json:"risk"`
	MeanLoss         float64    `json:"mean_loss"`
	MeanLossInterval [2]float64 `json:"mean_loss_ci"`
	// MaxLoss is the largest simulated. Importance sampling reaches far rarer ones than plain paths do.
	MaxLoss float64 `json:"max_loss"`
	// ClippedShare is the share of paths on which any move was clipped, by weight if they have any.
	ClippedShare float64 `json:"clipped_share"`
	// Digest is a hash of the losses at the horizon, the whole portfolio's and the books'. Equal digests
	// mean equal figures for those. It does not cover earlier horizons, the drawdown or contributions.
	Digest string `json:"digest"`
	// Books are in order of name. There are none when no position names a book.
	Books []BookRisk `json:"books"`
	// Diversification has an entry for each level, if there are several books.
	Diversification []Benefit `json:"diversification,omitempty"`
	// Contributions has an entry for each position, in the order given, and Tail
	// describes the paths behind them. Both need Options.Contributions.
	Contributions []Contribution `json:"contributions,omitempty"`
	Tail          *Tail          `json:"tail,omitempty"`
	// Horizons has an entry for each of Options.Horizons, ascending, and ends with Horizon itself.
	Horizons []HorizonRisk `json:"horizons,omitempty"`
	// Drawdown needs Options.Drawdown.
	Drawdown *Drawdown `json:"drawdown,omitempty"`
	// Importance is nil if the paths were sampled plainly.
	Importance *Importance `json:"importance,omitempty"`
	Warnings   []string    `json:"warnings"`
}

// A Group is a common factor, or a series that others follow, with the loading of each simulated factor on it.
type Group struct {
	Name     string             `json:"name"`
	Loadings map[string]float64 `json:"loadings"`
}

// Risk is the tail at one confidence level. Each interval is a lower and an upper end, with 95% confidence.
type Risk struct {
	Level float64 `json:"level"`
	// VaR is the smallest loss x with P(loss ≤ x) ≥ Level. It is negative for a gain.
	VaR         float64    `json:"var"`
	VaRInterval [2]float64 `json:"var_ci"`
	// ES, the expected shortfall or CVaR, is the mean of the VaRs above Level.
	ES         float64    `json:"es"`
	ESInterval [2]float64 `json:"es_ci"`
}

// Importance tells what importance sampling achieved.
type Importance struct {
	Level float64 `json:"level"`
	// Gain is how many times more paths plain sampling would need for the same error of the VaR at Level.
	// It is estimated from the weights in the tail.
	Gain float64 `json:"gain"`
}

// BookRisk is the risk of one book on its own.
type BookRisk struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Risk  []Risk  `json:"risk"`
}

// A Benefit, of diversification, is the sum of the books' figures less the whole portfolio's. That of VaR can be negative.
type Benefit struct {
	Level float64 `json:"level"`
	VaR   float64 `json:"var"`
	ES    float64 `json:"es"`
}

// HorizonRisk is the risk of the whole portfolio, and of its books, over one horizon.
type HorizonRisk struct {
	Horizon int    `json:"horizon"`
	Risk    []Risk `json:"risk"`
	// RootRule is the first day's risk times √Horizon, the square-root-of-time rule for Risk.
	RootRule []Risk `json:"root_rule"`
	// Books are as in a [Result], but for the limit of [Options.Horizons].
	Books []BookRisk `json:"books"`
}

// A Drawdown describes each path's largest loss from today's value, at the close of any day up to
// the horizon. It is 0 on a path that never loses. It is not measured from a later peak.
type Drawdown struct {
	Risk     []Risk  `json:"risk"`
	MeanLoss float64 `json:"mean_loss"`
	MaxLoss  float64 `json:"max_loss"`
}

// A Contribution is a position's component ES: its mean loss over the portfolio's tail paths.
type Contribution struct {
	Asset string `json:"asset"`
	Book  string `json:"book"`
	Type  string `json:"type,omitempty"`
	// Label tells a contract from others on its asset, as "SPX put 1200 0.5y".
	Label string  `json:"label,omitempty"`
	Value float64 `json:"value"`
	ES    float64 `json:"es"`
	ID    string  `json:"id,omitempty"`
}

// A Tail describes the worst 1 − Level of the paths.
type Tail struct {
	Level float64 `json:"level"`
	// ES is the portfolio's, to which the contributions sum.
	ES float64 `json:"es"`
	// Books and Moves are in order of name. A move is the factor's mean over the horizon.
	Books []BookShare  `json:"books"`
	Moves []FactorMove `json:"moves"`
}

// A BookShare is the sum of a book's contributions.
type BookShare struct {
	Name string  `json:"name"`
	ES   float64 `json:"es"`
}

// A FactorMove is a factor's change: a log return, or a difference if Absolute.
type FactorMove struct {
	Name     string  `json:"name"`
	Move     float64 `json:"move"`
	Absolute bool    `json:"absolute,omitempty"`
}
