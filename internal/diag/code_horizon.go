package diag

// Horizons.
const (
	UncheckedLimit Code = "unchecked_limit" // a simulation has no figure for a limit on VaR or ES
	BooksLeftOut   Code = "books_left_out"  // at some horizons, for their number
)
