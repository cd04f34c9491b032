package main

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
)

// The flags that name the prices and the positions.

type priceFlags struct {
	Prices []string `file:"" sep:"none" placeholder:"FILE" help:"Closing prices in CSV, .xlsx, Parquet or JSON, in any usual layout, or a folder of such files. It may repeat."`

	Column     string `placeholder:"NAME" help:"The column of prices, by heading or number. Default: the adjusted close, or else the close"`
	Sheet      string `placeholder:"NAME" help:"The sheet of a workbook of prices, by name or number."`
	DateFormat string `placeholder:"FORMAT" help:"How the dates are written, where the file leaves it open: dmy, mdy, ymd, or a pattern such as DD/MM/YY."`
	Decimal    string `placeholder:"MARK" help:"The decimal mark, where the file leaves it open: point or comma."`
	Encoding   string `placeholder:"NAME" help:"The encoding of files that are not Unicode, such as gbk, shift-jis or windows-1254. Default: inferred"`
	Returns    bool   `help:"The files hold simple returns instead of prices."`
	LogReturns bool   `help:"The files hold log returns instead of prices."`
	Percent    bool   `help:"The returns are percentages: 1.5 is 1.5%."`

	Calendar string `placeholder:"SERIES" help:"The series whose quote days are the run's days. Default: those of the series used that are quoted least often"`
}

// input has no positions yet.
func (f priceFlags) input(env *cli.Env) analysis.Input {
	return analysis.Input{
		Prices: f.Prices, Calendar: f.Calendar, NoEffect: env.WarnIfTyped,
		Reader: market.Reader{
			Options: table.Options{Sheet: f.Sheet, Decimal: f.Decimal, DateFormat: f.DateFormat, Encoding: f.Encoding},
			Column:  f.Column, Returns: f.Returns || f.LogReturns, Log: f.LogReturns, Percent: f.Percent,
		},
	}
}

// assetFlags choose the series.
type assetFlags struct {
	Portfolio    string   `file:"" placeholder:"FILE" help:"Positions: a broker's or a fund's download, or a table of asset, and value, quantity or weight."`
	SkipUnpriced bool     `help:"Leave out the positions that have no prices, and say what share they are."`
	Asset        []string `placeholder:"NAME" help:"The series to use when there is no portfolio. Default: all"`
	Curve        []string `sep:"none" placeholder:"NAME=SERIES,…" help:"A yield curve for bonds, swaps, forwards and options, as USD=3M,1Y,5Y,10Y. A tenor is read from its series' name, or given as SERIES@10Y. It may repeat."`
}

// hold lets the stronger of --portfolio and --asset win. Of equals the portfolio does, unless both are typed.
func (f assetFlags) hold(env *cli.Env, in *analysis.Input) {
	if in.Curves, in.SkipUnpriced = f.Curve, f.SkipUnpriced; !env.Beats("asset", "portfolio") {
		in.Portfolio = f.Portfolio
	}
	if env.Typed("asset") || in.Portfolio == "" && env.Source("asset") != cli.Default {
		in.Assets = append([]string{}, f.Asset...)
	}
}

type portfolioFlags struct {
	assetFlags
	Capital cli.Positive `default:"1" placeholder:"AMOUNT" help:"The money that weights are shares of."`
	Short   bool         `help:"Hold the series short when there is no portfolio."`
}

func (f portfolioFlags) hold(env *cli.Env, in *analysis.Input) {
	f.assetFlags.hold(env, in)
	if in.Portfolio == "" || !env.Beats("portfolio", "short") {
		in.Short = f.Short
	}
	if env.Source("capital") != cli.Default {
		in.Capital = float64(f.Capital)
	}
}

// usesModelFile tells whether --fitted is given, and not beaten by --prices. It then refuses the flags
// of a fit that were typed, and those named here unless --fitted beats them.
func usesModelFile(env *cli.Env, path string, needPrices ...string) (bool, error) {
	if path == "" || env.Beats("prices", "fitted") {
		return false, nil
	}
	for _, flag := range needPrices {
		if !env.Beats("fitted", flag) {
			return true, diag.BadInput(fmt.Errorf("--%s is for fitting, and %s is fitted already; give --prices in place of --fitted", flag, path))
		}
	}
	for _, flag := range append(cli.FlagNames(priceFlags{}, modelFlags{}, dependenceFlags{}), "model") {
		ofPortfolio := slices.Contains([]string{"date-format", "decimal", "encoding"}, flag) && env.Source("portfolio") != cli.Default
		if env.Typed(flag) && flag != "drift" && !ofPortfolio {
			return true, diag.BadInput(fmt.Errorf("--%s is for fitting, and %s is fitted already; leave out --%[1]s or --fitted", flag, path))
		}
	}
	return true, nil
}
