// Generate writes the sample's synthetic prices to the file that its argument names.
package main

import (
	"log"
	"math"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
)

const seed = 5

// An asset's log price moves each day by drift + σ·z. The shock z has variance 1
// and fat tails, and σ follows a GJR recursion, so falls raise it most.
type asset struct {
	name       string
	price      float64 // on the first day
	decimals   int
	drift      float64  // a year
	volatility float64  // a year, in the long run
	market     float64  // z's correlation with the market's shock
	holidays   []string // as MM-DD
	missing    float64  // the share of other days with no quote
	repeated   float64  // the share of quotes that repeat the last
}

// A follower is a level that its leader's walk sets, times eˣ. Each day x loses the share pull, and gains some noise.
type follower struct {
	name, leader string
	level        func(*walk) float64
	decimals     int
	noise, pull  float64

	random *stream.Rand
	x      float64
}

var (
	home   = []string{"01-01", "05-01", "12-25"}
	abroad = []string{"01-01", "03-21", "08-15", "11-03"}

	assets = []asset{
		{name: "TOY_INDEX", price: 2500, decimals: 2, drift: 0.09, volatility: 0.16, market: 0.97, holidays: home},
		{name: "TOY_BANK", price: 48, decimals: 2, drift: 0.08, volatility: 0.27, market: 0.78, holidays: home},
		{name: "TOY_TECH", price: 65, decimals: 2, drift: 0.16, volatility: 0.34, market: 0.68, holidays: home},
		{name: "TOY_POWER", price: 32, decimals: 2, drift: 0.06, volatility: 0.19, market: 0.5, holidays: home},
		{name: "TOY_ABROAD", price: 410, decimals: 1, drift: 0.08, volatility: 0.26, market: 0.45, holidays: abroad},
		{name: "TOY_CROWN", price: 0.62, decimals: 4, volatility: 0.09, market: 0.25, holidays: []string{"01-01"}},
		{name: "TOY_YIELD", price: 3.2, decimals: 3, drift: 0.03, volatility: 0.22, market: 0.3, holidays: home},
		{name: "TOY_OIL", price: 60, decimals: 2, drift: 0.04, volatility: 0.33, market: 0.3, holidays: home},
		{name: "TOY_THIN", price: 18, decimals: 2, drift: 0.05, volatility: 0.3, market: 0.35, holidays: home, missing: 0.06, repeated: 0.25},
	}

	followers = []follower{
		{name: "TOY_3M", decimals: 3, noise: 0.012, pull: 0.002, leader: "TOY_YIELD", level: func(w *walk) float64 { return 1.2 * special.Pow(w.price, 0.3) }},
		{name: "TOY_2Y", decimals: 3, noise: 0.006, pull: 0.004, leader: "TOY_YIELD", level: func(w *walk) float64 { return 0.95 * special.Pow(w.price, 0.8) }},
		{name: "TOY_VOL", decimals: 2, noise: 0.03, pull: 0.1, leader: "TOY_INDEX", level: (*walk).impliedVol},
	}

	// crash sets the market's shock on a few days, in standard deviations.
	crash = map[string]float64{"2022-10-10": -3, "2022-10-11": -7, "2022-10-12": 0.6, "2022-10-13": -3, "2022-10-14": -1}
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FILE")
	}
	if err := os.WriteFile(os.Args[1], prices(), 0o644); err != nil {
		log.Fatal(err)
	}
}

// prices returns the whole CSV file.
func prices() []byte {
	file := []byte("date")
	walks := make([]walk, len(assets))
	for i, a := range assets {
		file = append(file, ","+a.name...)
		walks[i] = walk{asset: a, random: stream.New(seed, a.name), variance: 1, quote: a.price}
	}
	following := slices.Clone(followers)
	for i, f := range following {
		file, following[i].random = append(file, ","+f.name...), stream.New(seed, f.name)
	}
	market := stream.New(seed, "market")
	for day := time.Date(2018, 1, 2, 0, 0, 0, 0, time.UTC); day.Year() <= 2025; day = day.AddDate(0, 0, 1) {
		if day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
			continue
		}
		date := day.Format(time.DateOnly)
		shock, crashing := crash[date]
		if !crashing {
			shock = fatTailed(market)
		}
		file = append(file, "\n"+date...)
		for i := range walks {
			walks[i].move(shock)
			file = append(file, ","+walks[i].cell(day)...)
		}
		for i := range following {
			file = append(file, ","+following[i].cell(day, walks)...)
		}
	}
	return append(file, '\n')
}

// A walk is an asset on its way through the days.
type walk struct {
	asset
	random   *stream.Rand
	variance float64 // σ² as a multiple of its long-run level
	quote    float64 // the last price shown
	fall     float64 // the shocks of recent days, with their sign turned
}

func (w *walk) move(marketShock float64) {
	const daysInYear, alpha, gamma, beta = 261, 0.04, 0.08, 0.90
	z := w.market*marketShock + math.Sqrt(1-w.market*w.market)*fatTailed(w.random)
	w.price *= special.Exp(w.drift/daysInYear + w.volatility*math.Sqrt(w.variance/daysInYear)*z)
	w.fall = 0.95*w.fall - z
	reaction := alpha
	if z < 0 {
		reaction += gamma
	}
	w.variance = 1 - (alpha + gamma/2 + beta) + (reaction*z*z+beta)*w.variance
}

// cell is the day's quote as the file shows it.
func (w *walk) cell(day time.Time) string {
	if w.closed(day) || w.random.Float64() < w.missing {
		return ""
	}
	if w.random.Float64() >= w.repeated {
		w.quote = w.price
	}
	return strconv.FormatFloat(w.quote, 'f', w.decimals, 64)
}

// impliedVol is in percent. It rises with σ, and after falls.
func (w *walk) impliedVol() float64 {
	return 110 * w.volatility * special.Pow(w.variance, 0.3) * special.Exp(0.035*w.fall)
}

// cell moves the follower, and gives the day's quote. It has its leader's holidays.
func (f *follower) cell(day time.Time, walks []walk) string {
	leader := &walks[slices.IndexFunc(walks, func(w walk) bool { return w.name == f.leader })]
	if f.x = (1-f.pull)*f.x + f.noise*fatTailed(f.random); leader.closed(day) {
		return ""
	}
	return strconv.FormatFloat(f.level(leader)*special.Exp(f.x), 'f', f.decimals, 64)
}

func (a *asset) closed(day time.Time) bool { return slices.Contains(a.holidays, day.Format("01-02")) }

// fatTailed draws from Student's t with six degrees of freedom, scaled to variance 1.
func fatTailed(random *stream.Rand) float64 {
	const nu = 6
	return special.StudentQuantile(random.Float64(), nu) * math.Sqrt((nu-2.0)/nu)
}
