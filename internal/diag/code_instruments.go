package diag

// Curves and contracts.
const (
	MissingTenor Code = "missing_tenor" // a curve goes on without one of its quotes
	UnmetCurve   Code = "unmet_curve"   // no zero rates meet a scenario's quotes
	RepeatedID   Code = "repeated_id"   // two positions have one id
)
