package analysis

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/sim"
)

// A randomBook is a made-up market, a portfolio in it, and a shock.
type randomBook struct {
	closes    map[string][]float64 // on every day from firstRandomDay; NaN is no quote
	positions []sim.Position
	// The series with a part to play: the calendar, the one that is shocked, and a spread, which changes by differences.
	calendar, shocked, spread string
	tenors                    [2]string // of the curve RATES
	random                    *stream.Rand
}

const (
	firstRandomDay civil.Date = 19_359 // a Monday
	randomDays                = 110*7 - 2
)

var randomStocks = []string{"S1", "S2", "S3", "S4", "S5"}

// newRandomBook has stocks that share a GARCH factor, some with holidays of their own, a curve of two yields, an
// implied volatility, an exchange rate, a spread, a coin that is quoted all week, a twin of the first stock and a thinly traded one.
func newRandomBook(seed uint64) randomBook {
	r := stream.New(seed, "random book")
	b := randomBook{closes: map[string][]float64{}, calendar: "INDEX", shocked: "S1", spread: "SPREAD", tenors: [2]string{"BILL", "YIELD"}, random: r}
	level := map[string]float64{"YIELD": 4, "BILL": 3, "SPREAD": 1}
	variance := 1e-4
	for day := range civil.Date(randomDays) {
		weekend := (firstRandomDay+day).Weekday()%time.Saturday == 0
		quote := func(name string, move, missed float64) {
			level[name] += move
			price := level[name]
			if name != "YIELD" && name != "BILL" && name != "SPREAD" {
				price = 50 * math.Exp(price)
			}
			if name != "COIN" && (weekend || day > 0 && day < randomDays-1 && r.Float64() < missed) {
				price = math.NaN()
			}
			b.closes[name] = append(b.closes[name], price)
		}
		open := 1.0
		if weekend {
			open = 0
		}
		market := open * math.Sqrt(variance) * r.NormFloat64()
		variance += open * (3e-6 + 0.09*market*market - 0.12*variance)
		own := func(sd float64) float64 { return open * sd * r.NormFloat64() }
		quote("INDEX", market, 0)
		first := market + own(0.008)
		quote("S1", first, 0)
		quote("TWIN", first+own(0.0005), 0)
		for i, name := range randomStocks[1:] {
			quote(name, (0.6+0.2*float64(i))*market+own(0.01), 0.02*float64(i%2))
		}
		quote("THIN", market+own(0.02), 0.4)
		quote("FX", 0.2*market+own(0.005), 0.01)
		quote("YIELD", 2*market+own(0.05), 0.01)
		quote("BILL", market+own(0.03), 0)
		quote("VOL", -3*market+own(0.02), 0)
		quote("SPREAD", -3*market+own(0.1), 0)
		quote("COIN", market+0.03*r.NormFloat64(), 0)
	}
	b.positions = []sim.Position{{Asset: "S1", Value: 1e6, Book: "A"}}
	for range 3 + r.Intn(6) {
		b.positions = append(b.positions, b.randomPosition(randomStocks[r.Intn(len(randomStocks))]))
	}
	return b
}

// randomPosition is of any type, and on that stock if it needs one. Some contracts end within a week.
func (b randomBook) randomPosition(stock string) sim.Position {
	r := b.random
	size, price := 1e6*(0.7+r.NormFloat64()), b.closes[stock][randomDays-1]
	p := []sim.Position{
		{Asset: stock, Value: size},
		{Asset: stock, Quantity: size / price},
		{Asset: "COIN", Value: size / 4},
		{Asset: "1/FX", Value: size},
		{Asset: b.spread, Quantity: size / 10},
		{Asset: "YIELD", Type: "bond", Quantity: size, Coupon: 4, Maturity: []float64{0.01, 2, 10}[r.Intn(3)]},
		{Asset: stock, Type: []string{"call", "put"}[r.Intn(2)], Quantity: size / price, Strike: price, Vol: 25, Maturity: []float64{0.012, 0.5}[r.Intn(2)]},
		{Type: "cash", Value: size},
		{Asset: stock, Type: "future", Quantity: size / price, Maturity: []float64{0, 0.008}[r.Intn(2)]},
		{Asset: stock, Type: "forward", Quantity: size / price, Strike: price, Maturity: []float64{0.012, 2}[r.Intn(2)], Curve: "RATES"},
		{Asset: "RATES", Type: []string{"bond", "swap"}[r.Intn(2)], Quantity: size, Coupon: 4, Maturity: []float64{0.01, 2, 10}[r.Intn(3)]},
		{Asset: stock, Type: "put", Quantity: size / price, Strike: price, Vol: 25, VolSeries: "VOL", Maturity: []float64{0.012, 0.5}[r.Intn(2)]},
	}[r.Intn(12)]
	p.Book = []string{"A", "B"}[r.Intn(2)]
	if p.Asset != "1/FX" && r.Intn(4) == 0 {
		p.FX, p.Quantity = "FX", p.Quantity/50
	}
	return p
}

func (b randomBook) clone() randomBook {
	b.positions, b.closes = slices.Clone(b.positions), maps.Clone(b.closes)
	for name := range b.closes {
		b.closes[name] = slices.Clone(b.closes[name])
	}
	return b
}

// input writes the prices and the portfolio.
func (b randomBook) input(t *testing.T) Input {
	cell := func(x float64) string {
		if x == 0 || math.IsNaN(x) {
			return ""
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	names := slices.Sorted(maps.Keys(b.closes))
	prices := []byte("date," + strings.Join(names, ","))
	for day := range civil.Date(randomDays) {
		prices = fmt.Appendf(prices, "\n%s", firstRandomDay+day)
		for _, name := range names {
			prices = append(append(prices, ','), cell(b.closes[name][day])...)
		}
	}
	rows := "asset,book,type,fx,value,quantity,maturity,coupon,strike,vol,vol_series,curve"
	for _, p := range b.positions {
		rows += "\n" + strings.Join([]string{
			p.Asset, p.Book, p.Type, p.FX, cell(p.Value), cell(p.Quantity), cell(p.Maturity), cell(p.Coupon), cell(p.Strike), cell(p.Vol), p.VolSeries, p.Curve,
		}, ",")
	}
	return Input{
		Prices: []string{write(t, string(prices))}, Portfolio: write(t, rows), Calendar: b.calendar, Absolute: []string{b.spread},
		Curves: []string{fmt.Sprintf("RATES=%s@3M,%s@10Y", b.tenors[0], b.tenors[1])},
	}
}

// rename gives a series another name everywhere. An inverse stays one.
func (b *randomBook) rename(old, name string) {
	b.closes[name] = b.closes[old]
	delete(b.closes, old)
	b.eachName(func(n *string) {
		if strings.TrimPrefix(*n, "1/") == old {
			*n = strings.TrimSuffix(*n, old) + name
		}
	})
}

func (b *randomBook) eachName(visit func(*string)) {
	for _, name := range []*string{&b.calendar, &b.shocked, &b.spread, &b.tenors[0], &b.tenors[1]} {
		visit(name)
	}
	for i := range b.positions {
		visit(&b.positions[i].Asset)
		visit(&b.positions[i].FX)
		visit(&b.positions[i].VolSeries)
	}
}

func scaled(p sim.Position, by float64) sim.Position {
	p.Value, p.Quantity = by*p.Value, by*p.Quantity
	return p
}
