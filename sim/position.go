package sim

// A Position is a holding of one asset. Give Value or Quantity; negative is short.
type Position struct {
	// Asset names a factor of the model. "1/NAME" is the inverse of factor NAME.
	Asset string
	// Book names the sub-portfolio. It may be empty.
	Book string
	// Value is the market value in the base currency.
	Value float64
	// Quantity counts units of the asset, each worth the factor's Price.
	Quantity float64
	// Source says where the position came from, such as "book.csv line 3". Errors quote it.
	Source string
}
