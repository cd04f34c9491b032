package sim

// HorizonRisk is the whole portfolio's risk over one horizon.
type HorizonRisk struct {
	Horizon int    `json:"horizon"`
	Risk    []Risk `json:"risk"`
	// RootRule is the first day's risk times √Horizon.
	RootRule []Risk `json:"root_rule"`
}

// A Drawdown describes each path's largest loss from today's value, at the close of any day up to
// the horizon. It is 0 on a path that never loses. It is not measured from a later peak.
type Drawdown struct {
	Risk []Risk  `json:"risk"`
	Mean float64 `json:"mean_loss"`
	Max  float64 `json:"max_loss"`
}
