package diag

// What a scenario rests on.
const (
	EarlyClose      Code = "early_close"       // a market that closes before New York is replayed to its next close
	UnknownClose    Code = "unknown_close"     // the prices do not show whether a market met a crash only at its next close
	NotCovered      Code = "not_covered"       // history accounts for under half of the risk in a scenario
	WeakLead        Code = "weak_lead"         // the shocks explain under half of the risk of a book that follows them
	WipedOut        Code = "wiped_out"         // a price that follows a shock stops at zero
	ImpliedVolStill Code = "implied_vol_still" // a replay leaves the options' implied volatility as it is
)
