package diag

// Curves and contracts.
const (
	MissingTenor Code = "missing_tenor" // a curve goes on without one of its quotes
	UnmetCurve   Code = "unmet_curve"   // no zero rates meet a scenario's quotes
	BeyondCurve  Code = "beyond_curve"  // a contract ends long after its curve's last tenor
	CreditStill  Code = "credit_still"  // a credit spread is a number, and so has no risk
	NotRolled    Code = "not_rolled"    // a future or a forward ends within the horizon
	LaterFixings Code = "later_fixings" // the horizon is a large part of a swap's life
	RepeatedID   Code = "repeated_id"   // two positions have one id
)
