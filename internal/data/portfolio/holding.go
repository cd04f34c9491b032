package portfolio

import (
	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/instrument"
)

// A holding is a row that is a position.
type holding struct {
	statement.Row
	instrument.Position
	label   string          // what the row calls it
	class   statement.Class // by the file's own word for its type
	sizedBy statement.Field
	sign    float64  // −1 if the file says in words that it is short
	stated  *float64 // its value by the file, if that is not its size
	worth   *float64 // at our prices
	gross   float64  // with that, its size long or short
	lack    *lack    // why it has no prices
	notes   note     // what was inferred
	// listed says that a symbol or a description gave an option's terms.
	listed, rejected bool
}
