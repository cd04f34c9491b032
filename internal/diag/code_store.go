package diag

// Files that a command writes.
const (
	DamagedStore      Code = "damaged_store"       // a store has lost a run, or its result
	OutputAmongPrices Code = "output_among_prices" // a table is written to a folder of prices
)
