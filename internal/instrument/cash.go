package instrument

import (
	"fmt"
	"strings"
)

// Cash is the type of an amount of money.
const Cash = "cash"

func init() {
	register(kind{
		name:   Cash,
		label:  cashLabel,
		open:   func(*Priced, *pricer) (Instrument, error) { return cash{}, nil },
		check:  checkCash,
		Traits: Traits{Money: true},
	})
}

// cash is one unit of a currency. It earns no interest, so only an exchange rate moves it.
type cash struct{ perpetual }

func cashLabel(p Position) string {
	if p.FX == "" {
		return Cash
	}
	return "cash at " + p.FX
}

// checkCash refuses an asset, since a series there would not move it.
func checkCash(p Position) error {
	if p.Asset != "" && !strings.EqualFold(p.Asset, Cash) {
		return fmt.Errorf("cash has no asset, and this has %.60q; move that name to the column id, and give a foreign currency's exchange rate under fx", p.Asset)
	}
	return nil
}

func noPnL([]float64) float64 { return 0 }

func (cash) Price() float64                           { return 1 }
func (cash) PnL(_, _ float64) func([]float64) float64 { return noPnL }
func (cash) Sensitivity(int) float64                  { return 0 }
func (cash) Greeks() Greeks                           { return Greeks{Notional: 1} }
func (cash) Lower() []KernelTerm                      { return nil }
