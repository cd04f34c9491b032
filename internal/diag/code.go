package diag

// A Code names a kind of warning. Codes are stored with runs and read by programs, so none is ever renamed.
type Code string

// Of any stage.
const (
	Recorded     Code = "recorded"      // it came as a finished sentence: from a model file, a stored run or package sim
	MoreWarnings Code = "more_warnings" // it counts the warnings that are not spelt out
	NoEffect     Code = "no_effect"     // an option has no effect on this analysis
)

// Stored runs.
const (
	OtherEngine Code = "other_engine" // an unfinished run began under another engine version, and cannot be resumed
)

// Reading files.
const (
	CommentedRow      Code = "commented_row"      // a row that starts with # could be a record
	DoubtfulEncoding  Code = "doubtful_encoding"  // text may be in another encoding than it was read in
	DoubtfulDecimal   Code = "doubtful_decimal"   // only the separator tells whether 1,250 has a decimal comma
	UnreadPart        Code = "unread_part"        // a folder's file, or a part of a table, could not be read and was left out
	DatedByName       Code = "dated_by_name"      // files of one day each have their dates from their names or titles
	OtherRows         Code = "other_rows"         // an asset has several rows a day, of which one kind is read
	Midpoints         Code = "midpoints"          // a minus sign marks a price as the mean of bid and ask
	SkippedFiles      Code = "skipped_files"      // a folder holds files that are not prices
	UndatedRows       Code = "undated_rows"       // rows without a date were left out
	SkippedColumns    Code = "skipped_columns"    // columns of text or volume were left out
	ChosenField       Code = "chosen_field"       // one of several fields or columns was taken as the price
	SparseField       Code = "sparse_field"       // the column taken as the price has fewer quotes than another
	LikelyOHLC        Code = "likely_ohlc"        // columns read as assets behave as one asset's open, high, low and close
	EmptySeries       Code = "empty_series"       // a series has no prices, and was left out
	CompoundedReturns Code = "compounded_returns" // returns were compounded into prices
	MissingCodes      Code = "missing_codes"      // codes such as -99.99 were read as no return
	UnknownColumn     Code = "unknown_column"     // a column of a forecast file was left out
	FlippedSigns      Code = "flipped_signs"      // most VaRs of a forecast file are negative
)

// Prices.
const (
	LikelyReturns    Code = "likely_returns"     // prices look like returns
	LargeReturns     Code = "large_returns"      // returns look like percentages or prices
	NotDaily         Code = "not_daily"          // the quotes are weekly or sparser
	LikelyUnitError  Code = "likely_unit_error"  // a price jumps by a change of unit
	LikelySplit      Code = "likely_split"       // a price jumps as in a stock split
	StalePrices      Code = "stale_prices"       // a price repeats for improbably long
	LongHole         Code = "long_hole"          // there is no quote for longer than any holiday
	MissingQuotes    Code = "missing_quotes"     // many trading days have no quote
	CarriedPrices    Code = "carried_prices"     // prices were carried forward over many of the portfolio's days
	OldPrice         Code = "old_price"          // the last price is much older than the as-of date
	ShortHistory     Code = "short_history"      // there are fewer returns than the window asks for
	LeftOut          Code = "left_out"           // a series could not be used, and has no result
	NonPositivePrice Code = "non_positive_price" // a series at or below zero is described by differences
	HugeMove         Code = "huge_move"          // a move is too large to compute with
)

// Positions.
const (
	LikelyFraction  Code = "likely_fraction"  // a rate in percent looks like a fraction
	LikelyPercent   Code = "likely_percent"   // a bid-ask spread, which is a fraction, looks like a percentage
	LikelyDays      Code = "likely_days"      // a maturity in years looks like days
	OwnFX           Code = "own_fx"           // an asset is its own exchange rate
	FarStrike       Code = "far_strike"       // a strike is far from the asset's price
	ZeroYield       Code = "zero_yield"       // a bond is priced at a yield of 0, for lack of a quote
	EqualWeights    Code = "equal_weights"    // no portfolio was given, so the assets have equal weights
	MixedSizes      Code = "mixed_sizes"      // weights stand beside amounts, and no capital was given
	MixedCurrencies Code = "mixed_currencies" // values in several currencies were added up
)

// Volatility models and distributions.
const (
	Riskless            Code = "riskless"              // the returns are all equal
	Autocorrelated      Code = "autocorrelated"        // returns follow those of the day before, and the model has no autoregression
	ManyZeros           Code = "many_zeros"            // many returns are zero, which a continuous model does not allow for
	ZeroRun             Code = "zero_run"              // a recent run of zero returns has shrunk today's volatility
	VolatilityCollapse  Code = "volatility_collapse"   // the fitted volatility falls to nearly zero within the window
	ShapeAtLimit        Code = "shape_at_limit"        // a tail parameter is at its lower limit
	VolatilityFitFailed Code = "volatility_fit_failed" // the volatility model could not be fitted as asked
	NotConverged        Code = "not_converged"         // a fit did not converge
	StableAsNormal      Code = "stable_as_normal"      // the normal stands in for a stable distribution
	FewJumps            Code = "few_jumps"             // too few moves tell the size of a jump
	TailFitFailed       Code = "tail_fit_failed"       // a tail could not be fitted, and stays empirical
	TiedThreshold       Code = "tied_threshold"        // equal values at a tail's threshold were left out of it
	FewExtremes         Code = "few_extremes"          // a tail is fitted to few values
	InfiniteMean        Code = "infinite_mean"         // a tail is too heavy to have a mean
	BoundedTail         Code = "bounded_tail"          // a tail ends close to the worst day seen
	KeptWorst           Code = "kept_worst"            // extremes from before the window joined the tails
	ModelFailed         Code = "model_failed"          // historical simulation stands in for a model that failed
	RuleIgnored         Code = "rule_ignored"          // a model file cannot hold the adaptive rule
	RuleApplies         Code = "rule_applies"          // the adaptive rule fits another tail at one level
)

// Dependence.
const (
	LaggedSeries          Code = "lagged_series"          // one series follows another a day later
	StructuredCorrelation Code = "structured_correlation" // many series were linked by factors and blocks, not by a full matrix
	Shrinkage             Code = "shrinkage"              // the correlations were shrunk toward their mean
	RepairedCorrelation   Code = "repaired_correlation"   // a correlation matrix was replaced by the nearest valid one
	FewSharedDays         Code = "few_shared_days"        // two series share too few days for a correlation
	FewerCommonFactors    Code = "fewer_common_factors"   // the series cannot have as many common factors as were asked for
	AbsentDays            Code = "absent_days"            // a series lacks many of the historical copula's days
)

// VaR and ES without simulation.
const (
	ClipDominatesES    Code = "clip_dominates_es"   // clipped moves make up much of the ES
	ClipLowersES       Code = "clip_lowers_es"      // clipping holds the ES down
	LevelBeyondSample  Code = "level_beyond_sample" // the window has no day as rare as the confidence level
	LowLevel           Code = "low_level"           // a confidence level is under 50%
	ApproximateHorizon Code = "approximate_horizon" // the figures over several days are scaled from one day
	NonlinearOptions   Code = "nonlinear_options"   // the approach can get options badly wrong
	ImpossibleLoss     Code = "impossible_loss"     // the VaR of a long option exceeds its value
	CopulaIgnored      Code = "copula_ignored"      // the delta-normal approach uses only a copula's correlation
)

// Backtests.
const (
	RolledOptions Code = "rolled_options"  // options keep their maturity and moneyness on each past day
	FewTailPaths  Code = "few_tail_paths"  // few paths lie beyond the confidence level
	DaysWithoutES Code = "days_without_es" // the tests of ES leave out days whose ES is not positive
	NotRanked     Code = "not_ranked"      // the models could not be ranked
)

// Scenarios.
const (
	NoLosingEpisode    Code = "no_losing_episode"   // worst stretches stand in for the named episodes
	PartialEpisode     Code = "partial_episode"     // the prices cover only part of a replay
	UnmovedFactors     Code = "unmoved_factors"     // factors without history were left unmoved
	EstimatedMoves     Code = "estimated_moves"     // moves were estimated from other series
	CarriedClose       Code = "carried_close"       // an older close stands in for a missing one
	EstimatedStretches Code = "estimated_stretches" // stretches were ranked on estimated moves
	FewStretches       Code = "few_stretches"       // there are fewer separate stretches than were asked for
	PatchyLeader       Code = "patchy_leader"       // a shocked series lacks many of the days by which others follow it
	IdleShock          Code = "idle_shock"          // a shock moves nothing that is held
	ImpliedVolAtZero   Code = "implied_vol_at_zero" // a shock would take an implied volatility below zero
)

// Stressed models.
const (
	ShockOnly                 Code = "shock_only"                 // a first-day shock fills the whole horizon
	ImpliedVolIgnored         Code = "implied_vol_ignored"        // a simulation leaves out a shock to implied volatility
	ContradictoryCorrelations Code = "contradictory_correlations" // the correlations that were set cannot all hold
	CommonFactorsDropped      Code = "common_factors_dropped"     // a stress works on the series' own models
	ShortCrisis               Code = "short_crisis"               // the crisis is too short for a fit, so the year that ends with it is used
	MissedCrisis              Code = "missed_crisis"              // a factor has no history of the crisis
)
