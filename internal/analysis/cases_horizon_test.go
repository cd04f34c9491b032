package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// What happens on the way to the horizon: contracts end, and limits apply.

// normalModel writes a model of independent factors at 100, whose log returns have one deviation.
func normalModel(t *testing.T, step string, sigma float64, names ...string) string {
	var factors, rows []string
	for i, name := range names {
		factors = append(factors, fmt.Sprintf(`{"name": %q, "price": 100, "filter": {"kind": "constant", "sigma": %g}, "law": {"kind": "normal"}}`, name, sigma))
		rows = append(rows, "["+strings.Repeat("0,", i)+"1"+strings.Repeat(",0", len(names)-1-i)+"]")
	}
	return write(t, fmt.Sprintf(`{"version": 2, "calendar": {"step": %q}, "factors": [%s], "copula": {"kind": "gaussian", "correlation": [%s]}}`,
		step, strings.Join(factors, ","), strings.Join(rows, ",")))
}

// requestAt99 asks for the 99% level of a portfolio, which is given as CSV.
func requestAt99(t *testing.T, model, portfolio string, horizons ...int) *SimulateRequest {
	return &SimulateRequest{
		Input: Input{Portfolio: write(t, portfolio)}, ModelFiles: []string{model}, Levels: []float64{0.99}, Horizons: horizons, Paths: 200_000, Seed: 1,
	}
}

func resultOf[R result.Result](t *testing.T, q *SimulateRequest) R {
	t.Helper()
	r, err := Simulate(t.Context(), q, inProcess{})
	if err != nil {
		t.Fatal(err)
	}
	return r.(R)
}

// wantVaR allows the width of the 95% interval, which is four standard errors.
func wantVaR(t *testing.T, r sim.Risk, want float64) {
	t.Helper()
	if !(math.Abs(r.VaR-want) <= r.VaRInterval[1]-r.VaRInterval[0]) {
		t.Errorf("the VaR is %g in %g, want %g", r.VaR, r.VaRInterval, want)
	}
}

// atTheMoney is Black and Scholes's price of a call or a put struck at the price of 100, without interest.
func atTheMoney(vol, years float64) float64 {
	return 100 * (2*special.NormalCDF(vol*math.Sqrt(years)/2) - 1)
}

func TestAPutThatEndsOnDayTwo(t *testing.T) {
	const sigma, header = 0.0126, "asset,type,quantity,maturity,strike,vol\n"
	model, premium := normalModel(t, "day", sigma, "A"), atTheMoney(0.2, 0.00794)

	short := resultOf[*result.Simulation](t, requestAt99(t, model, header+"A,put,-1e4,0.00794,100,20\n", 10))
	wantVaR(t, short.Risk[0], 1e4*(-100*math.Expm1(-special.NormalQuantile(0.99)*sigma*math.Sqrt2)-premium)) // 33,500

	// Given the price of day 2, the stock's last eight days are lognormal.
	chanceBeyond := func(loss float64) (p float64) {
		const step = 0.002
		for z := -8.0; z < 8; z += step {
			price := 100 * math.Exp(z*sigma*math.Sqrt2)
			last := 100 + premium - max(100-price, 0) - loss/1e4
			p += step * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * special.NormalCDF(math.Log(last/price)/(sigma*math.Sqrt(8)))
		}
		return p
	}
	hedged := resultOf[*result.Simulation](t, requestAt99(t, model, header+"A,,1e4,,,\nA,put,1e4,0.00794,100,20\n", 10)).Risk[0]
	if got := chanceBeyond(hedged.VaR); math.Abs(got-0.01) > 4*math.Sqrt(0.01*0.99/200_000) { // The VaR is 81,800.
		t.Errorf("the VaR of %g is exceeded with the probability %g", hedged.VaR, got)
	}
}

func TestAForeignCallThatEndsInMonthThree(t *testing.T) {
	// So deep in the money, it pays the price of month 3 less next to nothing, and that cash has 12 months of currency risk.
	const sigma = 0.05
	q := requestAt99(t, normalModel(t, "month", sigma, "A", "FX"), "asset,type,quantity,maturity,strike,vol,fx\nA,call,1,0.27,1e-6,20,FX\n", 3, 12)
	for i, h := range resultOf[*result.Simulation](t, q).Horizons {
		wantVaR(t, h.Risk[0], -1e4*math.Expm1(-special.NormalQuantile(0.99)*sigma*math.Sqrt([]float64{3 + 3, 3 + 12}[i])))
	}
}

func TestABillThatMaturesAtTheHorizonIsSure(t *testing.T) {
	model := write(t, `{"version": 2, "calendar": {"step": "week"}, "factors": [
		{"name": "Y", "price": 4, "absolute": true, "max_move": 5, "filter": {"kind": "constant", "sigma": 0.3}, "law": {"kind": "normal"}}]}`)
	r := resultOf[*result.Simulation](t, requestAt99(t, model, "asset,type,value,maturity\nY,bond,1e6,0.505\n", 26)) // 26.26 weeks
	within(t, "the worst loss", r.MaxLoss, 1e6*(1-math.Pow(1.02, 1.01)), 1e-5)
}

func TestABooksLimitIsCheckedAtItsOwnHorizon(t *testing.T) {
	calm, wild := normalModel(t, "day", 0.01, "A", "B"), normalModel(t, "day", 0.02, "A", "B")
	request := func(horizons ...int) *SimulateRequest {
		q := requestAt99(t, calm, "asset,book,value\nA,a,100\nB,b,100\n", horizons...)
		q.Limits, q.Paths = write(t, "book,measure,limit,horizon\na,var,3,1\nb,es,20,10\n"), 50_000
		return q
	}
	q := request(1, 10)
	q.ModelFiles = append(q.ModelFiles, wild)
	c := resultOf[*result.Comparison](t, q)
	if len(c.Limits) != 2 || !c.Limits[0].Breached || c.Limits[1].Breached || len(c.Results[0].Breaches()) > 0 {
		t.Fatalf("the limits are %+v, and the calm model's %+v", c.Controls, c.Results[0].Controls)
	}
	wantVaR(t, c.Results[1].Horizons[0].Books[0].Risk[0], -100*math.Expm1(-0.02*special.NormalQuantile(0.99)))

	if r := resultOf[*result.Simulation](t, request(10)); len(r.Limits) != 2 || r.Limits[0].Loss != c.Results[0].Limits[0].Loss {
		t.Errorf("without the first day the limits are %+v", r.Controls)
	}
	aimed := request(10)
	aimed.Importance = true
	for _, q := range []*SimulateRequest{request(5), aimed} {
		if r := resultOf[*result.Simulation](t, q); len(r.Unchecked) != 1 || !slices.Contains(codes(r.Warnings), diag.UncheckedLimit) {
			t.Errorf("the limits are %+v, and the warnings %q", r.Controls, r.Warnings)
		}
	}
}

func TestTooManyBooksAndHorizonsKeepTheShortestAndTheLongest(t *testing.T) {
	q := requestAt99(t, normalModel(t, "day", 0.01, "A"), "asset,value,book\n"+numbered("A,1,b%d\n", 751), 1, 2, 3, 4)
	q.Limits, q.Paths = write(t, "book,measure,limit,horizon\nb1,var,1,2\nb1,var,1,3\n"), 64
	r := resultOf[*result.Simulation](t, q)
	for i, want := range []int{751, 751, 0, 751} {
		if got := len(r.Horizons[i].Books); got != want {
			t.Errorf("day %d has %d books, want %d", i+1, got, want)
		}
	}
	if len(r.Limits) != 1 || len(r.Unchecked) != 1 || mentions(r.Warnings, "no figures at the horizon of 3") != 1 {
		t.Errorf("the limits are %+v, and the warnings %q", r.Controls, r.Warnings)
	}
}

func TestAYearsDrawdownOfManyOptions(t *testing.T) {
	names, book := make([]string, 120), "asset,type,quantity,maturity,strike,vol\n"
	for i := range names {
		names[i] = fmt.Sprint("S", i)
		book += fmt.Sprintf("%s,call,1,%g,100,20\n", names[i], 0.5+float64(i)/250)
	}
	// Prices stand still, so each call decays until it ends worthless, and the last day is the worst.
	q := requestAt99(t, normalModel(t, "day", 1e-9, names...), book, 250)
	q.Drawdown, q.Paths = true, 64
	r := resultOf[*result.Simulation](t, q)
	within(t, "the drawdown", r.Drawdown.MeanLoss, r.Value, 1e-3) // a bucket's width
}
