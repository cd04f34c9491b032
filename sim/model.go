package sim

// ModelVersion is the version of the model file that this package writes. It reads the earlier ones too.
const ModelVersion = 2

// A Model says how risk factors move from one day to the next. As JSON it is
// the model file. Its units are fractions, never percent.
type Model struct {
	// Version must be from 1 to [ModelVersion] in a file. [Compile] does not read it.
	Version int `json:"version"`
	// Name is the model that was asked for, such as "tsgarch-stable". It is a label only.
	Name string `json:"model,omitempty"`
	// AsOf is the last day of the data, as 2006-01-02. A position's MaturityDate counts from it.
	AsOf string `json:"as_of,omitempty"`
	// Calendar says how long the model's "day" is, and so each step of a horizon.
	Calendar Calendar `json:"calendar,omitzero"`
	// Drift says which days keep the factors' mean, that of z included: "fitted" (or empty) for all, and "first-day" for the
	// first alone. Under "zero" none does, nor under a return a year such as "7%", by which prices then grow.
	Drift   string   `json:"drift,omitempty"`
	Factors []Factor `json:"factors"`
	// Copula may be nil when there is one factor.
	Copula *Copula `json:"copula,omitempty"`
	// Common, if it is not nil, moves the factors whenever two or more are simulated. Their own
	// means, volatility models, distributions and Copula then serve only a factor that is simulated alone.
	Common *Common `json:"common,omitempty"`
	// Curves name yield curves, for positions to use. Each gives the tenor, in years, of each factor that is one of
	// its quotes: a par yield in percent with half-yearly coupons, or up to six months a zero yield.
	Curves map[string]map[string]float64 `json:"curves,omitempty"`
	// Warnings come from the fit. Every result of the model repeats them.
	Warnings []string `json:"warnings"`
}

// A Calendar says how much time one step spans. Contracts age by it. The zero Calendar has trading days, 252 to a year.
type Calendar struct {
	// Name is the series whose quote days were used, or describes them, as "Monday to Friday". It is a label only.
	Name string `json:"name,omitempty"`
	// Step is "day" (or empty), "week", "fortnight", "month", "quarter" or "year".
	Step string `json:"step"`
	// PerYear counts the steps in a year, such as 365 for a market that never closes. At 0 it is 252, 52, 26, 12, 4 or 1.
	PerYear int `json:"steps_per_year,omitempty"`
}

// Common is a model's common factors, such as a market. The daily return of each of its Series is
//
//	r = Σ loading·(a common factor's return) + its residual's return,
//
// and the model's other factors keep their own.
type Common struct {
	// Factors are in the order in which they were taken out of the series. They have no price.
	Factors []Factor `json:"factors,omitempty"`
	Series  []Member `json:"series"`
	// Copula has a row for each of Factors, and then one for each of the model's own
	// factors, which stands for its residual if it is a member. A member without a residual has no row.
	Copula *Copula `json:"copula,omitempty"`
	// Checksum, if it is not empty, is the [Model.Checksum] that a fit left. If the model has another,
	// it was edited, and the common factors are dropped with a warning so that the edit counts.
	Checksum string `json:"checksum,omitempty"`
}

// A Member is a factor of the model that loads on others.
type Member struct {
	Name string `json:"name"`
	// Loadings are keyed by a common factor's name. That of another series may stand for its whole
	// return, as a cross rate loads on two exchange rates. Such loadings may form a chain of up to nine, but no circle.
	Loadings map[string]float64 `json:"loadings"`
	// Residual is nil if the loadings account for the whole return. Its name and price are not read.
	Residual *Factor `json:"residual,omitempty"`
}

// A Factor is one series. Its daily return is
//
//	r = Mean + Phi·(yesterday's r − Mean) + ε,  ε = σ·z clipped to ±MaxMove,
//
// where Filter, the volatility model, gives σ, and z is drawn from Law, its distribution.
type Factor struct {
	Name string `json:"name"`
	// Price is the last close. Only positions that must be priced need it.
	Price float64 `json:"price,omitempty"`
	// Absolute makes r a difference in the series' own unit, not a log return.
	Absolute bool    `json:"absolute,omitempty"`
	Mean     float64 `json:"mean,omitempty"`
	// KeepMean exempts it from the model's Drift. A fit sets it
	// for a steady difference between series that are nearly the same, such as a leveraged fund's decay.
	KeepMean bool `json:"keep_mean,omitempty"`
	// Phi is the autoregressive coefficient, between −1 and 1, and Last the return on the day before the first.
	Phi  float64 `json:"phi,omitempty"`
	Last float64 `json:"last_return,omitempty"`
	// MaxMove is 1 when zero.
	MaxMove float64 `json:"max_move,omitempty"`
	// Filter is a constant σ of 1 when nil.
	Filter *Filter `json:"filter,omitempty"`
	Law    Law     `json:"law"`
	// Fit tells where the parameters came from. It has no effect on a simulation.
	Fit *Fit `json:"fit,omitempty"`
}

// A Filter is a factor's volatility model. In JSON, Params stand beside "kind".
//
// Every kind has the key "sigma", the first simulated day's σ. The others are:
//
//	constant
//	ewma            lambda
//	garch, tsgarch  omega, alpha, beta
//	gjr, tgarch     omega, alpha, beta, gamma
type Filter struct {
	Kind string
	// Params are keyed as in the model file.
	Params map[string]float64
}

// A Law is the distribution of a factor's innovation z. In JSON, Params stand beside "kind".
//
// The kinds and their keys are these; docs/files.md gives their meanings and ranges.
//
//	normal
//	t                  nu
//	skewt              nu, skew
//	stable             alpha, beta, scale, location
//	poisson, binomial  rate, jump_mean, jump_sd
//	empirical          Sample
//	gpd, gev, pareto   Sample, and each tail's keys, which start with lower_ or upper_
type Law struct {
	Kind string
	// Params are keyed as in the model file.
	Params map[string]float64
	// Sample holds the observations of a distribution that is wholly or partly empirical.
	Sample []float64
}

// A Fit records how a factor was estimated.
type Fit struct {
	// From and To are the dates of the first and last return.
	From         string `json:"from,omitempty"`
	To           string `json:"to,omitempty"`
	Observations int    `json:"observations"`
	// LogLik is the volatility model's log-likelihood, on returns as fractions.
	LogLik    float64 `json:"loglik"`
	Converged bool    `json:"converged"`
	// FellBack says that the volatility model asked for could not be fitted, and a simpler one stands in.
	FellBack bool `json:"fell_back,omitempty"`

	// The rest judges the fit. Each is left out where it was not computed or means nothing.

	// ModelLogLik is the log-likelihood under the factor's own distribution, if the volatility model was fitted under another.
	ModelLogLik float64 `json:"model_loglik,omitempty"`
	// Parameters counts those estimated. AIC and BIC are of ModelLogLik, or else of LogLik.
	Parameters int     `json:"parameters,omitempty"`
	AIC        float64 `json:"aic,omitempty"`
	BIC        float64 `json:"bic,omitempty"`
	// StdErrors are keyed "mean", "filter.KEY" and "law.KEY".
	StdErrors map[string]float64 `json:"std_errors,omitempty"`
	// Derived are figures that follow from the distribution's parameters.
	Derived map[string]float64 `json:"derived,omitempty"`
	Tests   map[string]FitTest `json:"tests,omitempty"`
}

// A FitTest is the statistic of a test of fit, and its p-value.
type FitTest struct {
	Statistic float64 `json:"statistic"`
	P         float64 `json:"p"`
}

// A Copula links the factors' z on each day.
type Copula struct {
	// Kind is "gaussian", "t" or "historical".
	Kind string `json:"kind"`
	// Nu is the t copula's degrees of freedom, above 2.
	Nu float64 `json:"nu,omitempty"`
	// Correlation has a row and a column for each factor, in the model's order.
	// The historical copula has none, and nor has one with Loadings.
	Correlation [][]float64 `json:"correlation,omitempty"`
	// Shrinkage is the share of the way that the fit moved the correlations toward
	// their mean. It is a record, with no effect on a simulation.
	Shrinkage float64 `json:"shrinkage,omitempty"`
	// Ranks are the historical copula: a row for each factor and a column for each
	// past day, with the rank of that day's z over n + 1, or 0 for no quote.
	Ranks [][]float64 `json:"ranks,omitempty"`
	// Params are any parameters other than Nu, by name. The kinds above have none.
	Params map[string]float64 `json:"params,omitempty"`
	// DCC has the keys "a" and "b" of a dynamic conditional correlation, of which Correlation
	// is the first day's. It is a record, with no effect on a simulation.
	DCC map[string]float64 `json:"dcc,omitempty"`
	// Loadings and Blocks are structured correlations, which take the place of Correlation in a large model. Loadings has a row for
	// each factor, with its correlations with a few independent variables. Two factors that share no block have the product of their rows.
	Loadings [][]float64 `json:"loadings,omitempty"`
	Blocks   []Block     `json:"blocks,omitempty"`
}

// A Block is some rows of a [Copula], counted from 0, and their correlation matrix. A row may be in one block, or in none.
type Block = struct {
	Rows   []int       `json:"rows"`
	Matrix [][]float64 `json:"matrix"`
}
