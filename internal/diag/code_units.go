package diag

// Units and baselines.
const (
	LikelyValue     Code = "likely_value"      // a quantity is written as money
	LikelyYieldUnit Code = "likely_yield_unit" // a bond's yield looks like a fraction, basis points or a price
	CutSeries       Code = "cut_series"        // a series is read only as far as a fault outside the days used
	CopulaFallback  Code = "copula_fallback"   // an option rules out the model's own copula
)
