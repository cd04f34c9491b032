package diag

// Position files as they are downloaded.
const (
	Tags           Code = "tags"            // some columns are tags, and have no effect on the figures
	SkippedRows    Code = "skipped_rows"    // totals, notes or further tables were left out
	JoinedTables   Code = "joined_tables"   // several tables were read as one
	ReadAsCash     Code = "read_as_cash"    // rows were recognised as cash
	ReadAsShort    Code = "read_as_short"   // a position is short, though its size has no minus sign
	MatchedName    Code = "matched_name"    // an asset is spelt otherwise than its series
	AssumedTerm    Code = "assumed_term"    // a contract's term is inferred from other cells, or missing
	StatedValue    Code = "stated_value"    // a quantity at our price is not worth what the file says
	UnitInTitle    Code = "unit_in_title"   // a title says that the values are in thousands or the like
	SizedByValue   Code = "sized_by_value"  // a value stands in for a quantity that cannot be priced
	UnpricedAssets Code = "unpriced_assets" // positions without prices were left out
)
