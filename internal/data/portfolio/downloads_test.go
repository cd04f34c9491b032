package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/sim"
)

// toyMarket is as of 2024-06-17. CASH, TOTAL and NOK are stocks in it.
func toyMarket() *Market {
	model := &sim.Model{AsOf: "2024-06-17"}
	for name, price := range map[string]float64{"A": 40, "B": 100, "BRK-B": 400, "005930": 70, "CASH": 50, "TOTAL": 60, "NOK": 4, "US0000000001": 20, "ESU4": 5000, "EUR": 1.1, "Y": 4, "BARE": 0} {
		model.Factors = append(model.Factors, sim.Factor{Name: name, Price: price, Absolute: name == "Y"})
	}
	return MarketOfModel(model, curve.Specs{"UST": {"Y": 10}})
}

// download reads a text in which | ends a line.
func download(r Reader, text string) (File, error) {
	r.Capital, r.Market = cmp.Or(r.Capital, 1000), cmp.Or(r.Market, toyMarket())
	return r.parse("f.csv", []byte(strings.ReplaceAll(text, "|", "\n")))
}

// brief gives each position as its book, its label, and its quantity or "=" and its value.
func brief(f File) string {
	var all []string
	for _, p := range f.Positions {
		size := fmt.Sprint(p.Quantity)
		if p.Value != 0 {
			size = fmt.Sprintf("=%.6g", p.Value)
		}
		if p.Multiplier != 0 {
			size += fmt.Sprint("×", p.Multiplier)
		}
		all = append(all, strings.TrimPrefix(p.Book+":", ":")+instrument.Position(p).Label()+" "+size)
	}
	return strings.Join(all, "; ")
}

const both, bothByValue = "A 10; B 5", "A =400; B =500"

// In downloads the warning is a part of one, and "" allows none but that of tags.
var downloads = map[string]struct{ text, want, warning string }{
	"a name":               {"Ticker,Name,Shares|A,Alpha,10|B,Beta,5", both, "tags, and change no figure: Name"},
	"abbreviations":        {"Sym,Qty.,Avg. cost,Cur. val|A,10,1,400|B,5,1,500", both, ""},
	"fillers":              {"Security Ticker,No. of shares held,Total Mkt Val (USD)|A,10,400|B,5,500", both, ""},
	"two names in one":     {"Symbol/CUSIP,Description,Shares/Par Value|A,ALPHA,10|B,BETA,5", both, ""},
	"a note in brackets":   {"Symbol,Qty (Quantity),Mkt Val (Market Value)|A,10,$400|B,5,$500", both, ""},
	"base before local":    {"Symbol,Local Market Value,Market Value (base),Book Value|A,1,400,2|B,1,500,2", bothByValue, ""},
	"thousands":            {"Symbol,Sector,Market Value ($000)|A,x,0.4|B,y,0.5", bothByValue, ""},
	"a row of units":       {"Symbol,Sector,Market Value,Weight|,,($000),%|A,x,0.4,40|B,y,0.5,50", bothByValue, ""},
	"a unit in a title":    {"Amounts in USD thousands|Symbol,Value|A,400|B,500", bothByValue, `line 1: it says "in USD thousands"`},
	"a share of assets":    {"Ticker,% of Net Assets|A,40|B,50", bothByValue, ""},
	"percent in words":     {"Ticker,Percent Of Account|A,40|B,50", bothByValue, ""},
	"German":               {"Bezeichnung;ISIN;Stück/Nominal;Kurswert EUR|Alpha;US0000000001;1.000 Stück;20.000,00", "US0000000001 1000", ""},
	"Chinese":              {"证券代码,证券名称,持仓数量,市值（元）|5930,甲,10,700|合计,,,700", "005930 10", "5930 as 005930"},
	"an unknown heading":   {"Papier,Quantity|A,10|B,5", both, ""},
	"the fund's ticker":    {"Fund Ticker,Holding Ticker,Shares|NOK,A,10|NOK,B,5", both, ""},
	"an ISIN for one":      {"Ticker,ISIN,Shares|A,US9,10|ZZ,US0000000001,5", "A 10; US0000000001 5", ""},
	"other spellings":      {"Ticker,Shares|BRK/B,1|a US Equity,10|Beta Fund (B),5", "BRK-B 1; A 10; B 5", "BRK/B as BRK-B"},
	"a holding's name":     {"Holding,Position|A,10|B,5", both, ""},
	"a side":               {"Symbol,Side,Quantity,Value|A,Long,10,400|B,SHORT,5,500|B,Sell,-5,-500", "A 10; B -5; B -5", ""},
	"a short section":      {"Ticker,Shares,Price|Long positions,,|A,10,40|Short positions,,|Banks,,|B,5,100|Total short,,|Short-term,,|NOK,1,4", "A 10; B -5; NOK 1", "read as short"},
	"a short table":        {"Stocks|Ticker,Shares,Price|A,10,40||Securities Sold Short|Ticker,Shares,Price|B,5,100", "A 10; B -5", "read as short"},
	"a short account":      {"Ticker,Type,Quantity|A,Margin,10|B,Short,5", "A 10; B -5", "read as short"},
	"a short flag":         {"Ticker,Short?,Quantity|A,N,10|B,Y,5", "A 10; B -5", "read as short"},
	"a side unheaded":      {"Ticker,Leg,Quantity|A,Long,10|B,Short,5", both, `head the column "side"`},
	"short in a comment":   {"asset,value,notes|A,400,|B,500,short", bothByValue, ""},
	"short in a title":     {"Short book|asset,value|A,400|B,500", bothByValue, ""},
	"shorts with signs":    {"Ticker,Shares,Price|Short positions,,|A,-10,40|Funds,,|B,5,100", "A -10; B 5", ""},
	"short maturities":     {"Ticker,Shares,Price|Short,,|A,10,40|Intermediate,,|B,5,100", both, ""},
	"short interest":       {"Ticker,Quantity,Shares Short,Short %|A,10,9000,1|B,5,800,0", both, ""},
	"money paid":           {"Symbol,Quantity,Amount|A,10,-400|B,5,-500", both, "disagree"},
	"advice":               {"Symbol,Quantity,Action|A,10,Hold|B,5,Sell", both, ""},
	"beside our own":       {"asset,value,Par,Size,Class,Action|A,400,100,1,A,Sell|B,500,100,2,C,Buy", bothByValue, ""},
	"funds' categories":    {"Symbol,Asset Class,Quantity|A,Option Income,10|B,Managed Futures,5", both, ""},
	"a title of two cells": {"Client:,Toy|Symbol,Shares,Available Qty,Value|A,10,1,400|B,5,1,500", both, ""},
	"titles of sections":   {"Account 1234-56-789|Symbol,Qty|A,10||Closed-End Funds|Symbol,Qty|B,5||Total Return Fund 1234-56-790|Symbol,Qty|A,1", "Account 1234-56-789:A 10; Closed-End Funds:B 5; Total Return Fund 1234-56-790:A 1", "further tables"},
	"cash in two tables":   {"Symbol,Quantity,Value|A,10,400|Cash,,1||Symbol,Units,NAV,Value|B,5,100,500|Cash,,,2", "A 10; cash =1; B 5; cash =2", "further tables"},
	"no summaries":         {"Symbol,Quantity,Acquired,Style|A,5,Various,All Cap|A,5,2024-02-02,Growth", "A 5; A 5", ""},
	"a short column":       {"Ticker,Long Quantity,Short Quantity|A,10,|B,0,5", "A 10; B -5", ""},
	"one of two signed":    {"Ticker,Shares,Value|A,10,(400)|B,-5,500", "A -10; B -5", "read as short"},
	"merged headings":      {",Cost,,Market,|Ticker,Price,Value,Price,Value|A,1,10,40,400|B,1,5,100,500", bothByValue, ""},
	"a board lot":          {"Symbol,Quantity,Lot Size|A,10,100|B,5,100", both, ""},
	"lakhs":                {"Name of the Instrument,ISIN,Market value (Rs. in Lakhs)|x,US0000000001,2|TREPS,,1", "US0000000001 =200000; cash =100000", "TREPS"},
	"stocks or options":    {"Product Type,Symbol,Quantity|Stocks / Options,A,10|Cash Equity,B,5", both, ""},
	"a tax term":           {"Symbol,Quantity,Term|A,10,Short|B,5,Long", both, ""},
	"an amount of money":   {"Symbol,Amount|A,$400|B,$500", bothByValue, ""},
	"an amount of shares":  {"Symbol,Amount,Price,Value|A,10,40,400|B,5,100,500", both, ""},
	"a dividend yield":     {"Symbol,Quantity,Dividend Yield,Vol,FX Rate,Dividend ($)|A,10,1.5%,1.2M,1.00,3|B,5,--,900K,1.00,4", both, "Dividend Yield, Vol, FX Rate, Dividend ($)"},
	"another value":        {"Symbol,Quantity,Value|A,10,4000|B,5,510", both, "disagree with the stated values: A is worth 400 and not 4,000;"},
	"no price for a unit":  {"Symbol,Quantity,Value|BARE,10,400", "BARE =400", "held by the stated value"},
	"two currencies":       {"Symbol,Quantity,Currency|A,10,USD|B,5,EUR", both, "in USD, EUR, but are added"},

	"titles and notes":   {`Toy Fund|As of,"Jun 17, 2024"|Shares Outstanding,900|Symbol,Sort by|,All||Ticker,Name,Shares|A,Alpha,10|B,Beta,5||"Not advice, of any kind."|A note, with a comma`, both, ""},
	"sections":           {"Symbol,Quantity,Price,Value|Stocks,,,|A,10,40,400|Subtotal of Stocks,,,400|Funds,,,|B,5,100,500|,,,900", both, "line 4 (a total), line 7 (a total)"},
	"a plain total":      {"book,asset,value|x,A,400|x,B,500|Total,,900", "x:A =400; x:B =500", "line 4 (a total)"},
	"total shares":       {"Symbol,Quantity|A,10|B,5|Grand Total,15", both, "line 4 (a total)"},
	"a total unnamed":    {"Name,Value,Quantity|A,400,10|B,500,5|All Investments,900,", both, "line 4 (a total)"},
	"stocks so named":    {"Symbol,Name,Quantity,Value|TOTAL,Total SE,1,60|CASH,A bank,1,50|NOK,A firm,1,4", "TOTAL 1; CASH 1; NOK 1", "and not as cash"},
	"a fund so named":    {"Symbol,Name,Quantity,Value|A,a,10,400|B,Total Bond,,500", "A 10; B =500", ""},
	"lots and their sum": {"Symbol,Acquired,Quantity|A,2021-01-05,6|A,2022-03-15,4|A,Total,10|B,,5|B,2021-01-05,2|B,2022-03-15,3", "A 6; A 4; B 2; B 3", "line 4 (the sum"},
	"all accounts":       {"Account,Symbol,Quantity|IRA,A,6|Joint,A,4|All Accounts,A,10", "IRA:A 6; Joint:A 4", "line 4 (the sum"},
	"equal lots":         {"Symbol,Acquired,Quantity|A,2021-01-05,5|A,2022-03-15,5|A,2022-04-15,10", "A 5; A 5; A 10", ""},
	"closed and top":     {"Top holdings|Symbol,Qty|A,10||All holdings|Symbol,Qty|A,10|B,5||Closed positions|Symbol,Qty|NOK,1", both, "line 2 (another table), line 11"},
	"options apart":      {"Symbol,Quantity|A,10||Symbol,Quantity,Strike,Expiry,Right,IV,Mult|A,1,40,2024-09-20,P,25,100", "A 10; A put 40 2024-09-20 1×100", "headers are on line 4"},
	"closed positions":   {"Symbol,Name,Quantity,Value|A,a,10,400|GONE,g,0,0|B,b,5,500", both, ""},
	"a watched stock":    {"Symbol,Name,Quantity|A,a,10|NOK,n,|B,b,5", both, "line 3 (an asset without a size)"},
	"transactions":       {"Trade Date,Symbol,Shares,Amount|2024-06-03,A,7,-1||Symbol,Shares,Value|A,10,400|B,5,500||Trade Date,Symbol,Shares|2024-06-03,B,7", both, "line 1 (another table), line 8"},
	"unknown headings":   {"Symbol,Name,Shares|A,a,10|B,b,5||Foo,Bar,Baz|A,a,7", both, "line 5 (another table)"},
	"an account":         {"Account Number,Account Name,Symbol,Shares|007,Own,A,10|008,Own,B,5", "007:A 10; 008:B 5", ""},
	"accounts in turn":   {"Own|Symbol,Qty,Value|A,10,400|Account Total,--,400||Pension|Symbol,Qty,Value|A,5,200", "Own:A 10; Pension:A 5", "headers are on line 7"},
	"funds apart":        {"Symbol,Quantity,Value|A,10,400||Name,Symbol,Value,Units|Beta,B,500,5", both, "headers are on line 4"},
	"marked rows": {"Info,Header,Field,Text|Info,Data,Name,x|Positions,Header,Level,Symbol,Quantity,Value|Positions,Data,Summary,A,10,400|Positions,Data,Lot,A,10,400|" +
		"Positions,Total,,,,400|Positions,Data,Summary,B,5,500|Rates,Header,Foo,Bar,Baz|Rates,Data,x,A,9", both, "line 5 (a lot"},
	"JSON": {`{"account":"x","positions":[{"symbol":"A","qty":"10","marketValue":400},{"symbol":"B","qty":"5","marketValue":500}]}`, both, ""},

	"cash by its name":  {"Symbol,Market Value|A,400|Cash & Cash Investments,30|USD,5", "A =400; cash =30; cash =5", "read as cash"},
	"cash by its class": {"Ticker,Name,Asset Class,Market Value,Shares,Price|A,a,Equity,400,10,40|EUR,EUR CASH,Cash,33,30,110|XTS,A fund,Money Market,7,7,1", "A 10; cash =33; cash =7", "EUR, XTS"},
	"a cash account":    {"Symbol,Description,Quantity,Value,Type|SWEEP**,HELD,,30,Cash|A,a,10,400,Cash|NOK,n,1,4,Cash|Pending Activity,,,-5,", "cash =30; A 10; NOK 1; cash =-5", "read as cash"},
	"a money fund":      {"Symbol,Name,Shares,Value|A,a,10,400|ABCXX,Government Fund,30,30", "A 10; cash =30", "ABCXX"},
	"foreign cash":      {"asset,type,quantity,fx|A,,10,|EUR,cash,30,EUR", "A 10; cash at EUR 30", ""},
	"cash above":        {"Total cash:,30||Stock,Units held|A,10|B,5", both, "line 1 (cash outside the table)"},

	"option terms":          {"underlying,right,strike,expiry,vol,quantity|A,P,40,2024-09-20,25,3", "A put 40 2024-09-20 3", "counts as one unit"},
	"an OCC symbol":         {"asset,quantity,vol|A     240920P00042500,3,25|A240920C00040000,-1,25", "A put 42.5 2024-09-20 3×100; A call 40 2024-09-20 -1×100", ""},
	"a mini option":         {"asset,quantity,vol,multiplier|A240920P00040000,3,25,10", "A put 40 2024-09-20 3×10", ""},
	"brokers' forms":        {"Symbol,Qty,IV|-A240920P42.5,1,25%|A 09/20/2024 40.00 C,1,25%|A 20SEP24 40 P,1,25%|A Sep 20 '24 $40 Call,1,25%", "A put 42.5 2024-09-20 1×100; A call 40 2024-09-20 1×100; A put 40 2024-09-20 1×100; A call 40 2024-09-20 1×100", ""},
	"a described option":    {"Symbol,Description,Qty,IV|A,PUT ALPHA INC $40 EXP 09/20/24,1,25", "A put 40 2024-09-20 1×100", ""},
	"a symbol with a month": {"Symbol,Qty,IV|A20Sep24P40.00,1,25", "A put 40 2024-09-20 1×100", ""},
	"an Excel expiry":       {"asset,type,quantity,strike,vol,expiry|A,put,1,40,25,45555", "A put 40 2024-09-20 1", ""},
	"a future":              {"Ticker,Asset Class,Market Value,Notional Value,Quantity,Price|ESU4,Futures,0,500000,2,5000", "ESU4 future 2×50", "50 for ESU4"},
	"a bare future":         {"Ticker,Asset Class,Quantity|ESU4,Futures,2", "ESU4 future 2", "counts as one unit"},
	"a face value":          {"asset,type,face value,maturity,coupon|UST,bond,1000,5,4", "UST bond 4% 5y 1000", ""},
	"a notional":            {"asset,type,notional,maturity,coupon|UST,swap,-1000,5,4|A,,400,,", "UST swap 4% 5y -1000; A =400", ""},
	"a fund's bonds":        {`Ticker,Asset Class,Par Value,Maturity,Coupon (%)|A,Fixed Income,1000,"Feb 15, 2030",4|B,Fixed Income,5,-,-`, "UST bond 4% 2030-02-15 1000; B 5", "priced on the only --curve"},
}

func TestDownloads(t *testing.T) {
	for name, c := range downloads {
		f, err := download(Reader{}, c.text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		said := f.Warnings.Strings()
		others := slices.DeleteFunc(slices.Clone(said), func(w string) bool { return strings.Contains(w, "are tags") })
		if got := brief(f); got != c.want || !strings.Contains(strings.Join(said, "\n"), c.warning) || c.warning == "" && len(others) > 0 {
			t.Errorf("%s: got %s and %q, want %s and %q", name, got, said, c.want, c.warning)
		}
	}
}

var refusedDownloads = map[string]string{
	"asset,type,quantity,maturty|UST,bond,1,5":                                   `the column "maturty" is unknown; did you mean "maturity"?`,
	"Symbol,Sector,Quantity,tpye|A,x,1,put":                                      `did you mean "type"?`,
	"asset,value,spread (ticks)|A,1,1":                                           `"spread (ticks)" has a note or a unit that is unknown`,
	"Symbol,Value (x100)|A,1":                                                    `"Value (x100)" has a note or a unit that is unknown`,
	"Symbol,Security Type,Value|A,Common Stock,1|A,Corporate Fixed Income,1":     "a bond under its issuer's ticker",
	"Symbol,Security Type,Value|A,CFD,1|B,Stock,1":                               "whose terms the file does not give",
	"Symbol,Name,Qty|A,DEC 40 PUT,1|B,b,1":                                       "whose terms the file does not give",
	"Symbol,Asset Class,Quantity,Value|A,Cash Equity,10,400|XXX,Cash Equity,1,7": `no factor "XXX"`,
	"cusip,value,putCall|A,400,|B,500,Put":                                       "has no maturity; give it in a column of that name; --skip-unpriced",
	"Quarter,Symbol,Shares|Q1 2024,A,1|Q2 2024,A,2":                              "keep the rows of one day",
	"As of 2024-06-14|Symbol,Qty|A,1||As of 2024-06-17|Symbol,Qty|A,1":           "keep the positions of one day",
	"Symbol,Quantity,Sector|A,10,x|XXX,1O0,z":                                    `"1O0" is not a number`,
	"Symbol,Quantity,Price,Value|A,10,40,400||XXX,1000,,":                        `no factor "XXX"`,
	"Symbol,Amount|A,10":                                                         "could be a number of units or an amount of money",
	"Symbol,Cost|A,10":                                                           `the headings here are "Symbol, Cost"`,
	"Date,Symbol,Qty|2024-06-14,A,1|2024-06-17,A,1":                              "keep the rows of one day",
	"Symbol,Action,Qty|A,Buy,1|A,Dividend,1":                                     "A list of transactions",
	"Symbol,Side,Qty|A,Long,-1":                                                  "its size is negative",
	"Symbol,Name,Qty|A,a,1,500":                                                  "column 4, which has no name",
	"Symbol,Name,Qty|A,a,ten|B,b,5":                                              `line 2: the quantity of A: "ten" is not a number`,
	"asset,sector,quantity|A,x,|B,y,5":                                           "line 2: A has no value, quantity or weight",
	"asset,sector,quantity,strike|A,x,1,40":                                      "A is a spot position, which has no strike",
	"asset,value|A,1|USD,1":                                                      `no factor "USD"`,
	"asset,value|a,1":                                                            `did you mean "A"?`,
	"Name,Value|A,400|B,500|Total Return Fund,70":                                `no factor "Total Return Fund"`,
	"Symbol,Name,Value|A,a,1|COWZ,Cash Cows Fund,1":                              `no factor "COWZ"`,
	"Symbol,Quantity,Value,Type|A,1,40,Cash|ZZ,1,70,Cash":                        `no factor "ZZ"`,
	"Symbol,Security Type,Quantity|A,Option,1|B,Equity,1":                        "a contract whose terms the file does not give",
	"Symbol,Name,Quantity|A240920P00040000,x,1|B,b,1":                            "has no vol",
	"Symbol,Quantity,Price|A240920P00090000,1,2|B,1,100":                         "none gives its price of 2",
	"Symbol,Quantity,Price|A240614P00040000,1,2|B,1,100":                         "ended on 2024-06-14",
	"Symbol,Quantity|XXX,1|YYY,1":                                                "there are no prices for 2 of 2 positions",
	"asset,type,quantity,fx|A,,1,GBP":                                            `the fx of A: the model has no factor "GBP"`,
	"asset,type,quantity,maturity|A,cash,1,|UST,bond,1,5":                        "cash has no asset",
	"Symbol,Weight (%),Shares|A,75,10|XXX,20,5|YYY,5,5":                          "2 of 3 positions, 25.00% of the weights",
	"Symbol,Quantity,Price|A,10,40|XXX,5,10|YYY,-5,10":                           "2 of 3 positions, 20.00% of the gross value (100 of 500)",
	"Symbol,Quantity|A,100|XXX,5|YYY,6|ZZZ,7":                                    "--skip-unpriced goes on without 3 of 4 positions, 75% by number",
	"asset,type,quantity,maturity,expiry|A,future,1,1,0.5":                       "both a maturity and an expiry",
	"asset,type,notional|ESU4,future,1000":                                       "a notional does not tell the number of contracts",
	"Symbol,Name,Value,Value|A,a,1,2":                                            `two columns are named "value"`,
}

func TestRefusedDownloads(t *testing.T) {
	for text, want := range refusedDownloads {
		if f, err := download(Reader{}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %s, %v, want %q", text, brief(f), err, want)
		}
	}
}

func TestOneRefusalTellsAll(t *testing.T) {
	_, err := download(Reader{}, "asset,type,quantity,maturty,strike,vol,coupn|A,put,ten,1,,25,|XXX,,1,,,,|B,call,1,2024-01-05,9,25,|UST,bnod,1,5,,,4|YYY,,1,,,,")
	at := 0
	for _, want := range []string{"f.csv has 7 problems", `"maturty"`, `"coupn"`, `line 2: the quantity of A: "ten"`, "line 2: the put on A has no strike",
		"line 4: the call on B ended", `line 5: the type "bnod"`, `line 3: the model has no factor "XXX"`, `"YYY"`} {
		found := strings.Index(fmt.Sprint(err)[at:], want)
		if found < 0 {
			t.Fatalf("%q is missing or out of place in: %v", want, err)
		}
		at += found
	}
}

func TestSkipUnpriced(t *testing.T) {
	f, err := download(Reader{SkipUnpriced: true}, "Symbol,Quantity,Value|A,10,400|XXX,5,-100|XXX,1,500")
	want := "f.csv: --skip-unpriced left out 2 of 3 positions, 60.00% of the gross value (600 of 1,000), whose risk is not counted: XXX"
	if err != nil || brief(f) != "A 10" || !slices.Equal(f.Warnings.Strings(), []string{want}) {
		t.Errorf("got %s, %q, %v", brief(f), f.Warnings, err)
	}
	for _, text := range []string{"Symbol,Quantity|XXX,1", "Symbol,Quantity|A,1|B,ten"} {
		if _, err := download(Reader{SkipUnpriced: true}, text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestASeriesWithAFaultIsNotSkippedAndALateOneIs(t *testing.T) {
	prices, err := market.Read(file(t, "prices.csv", "date,A,BAD,LATE\n2024-01-02,1,x,\n2024-01-03,1,2,3\n"))
	if err != nil {
		t.Fatal(err)
	}
	r := Reader{SkipUnpriced: true, Market: MarketOfPrices(prices, 19724, nil, nil)} // 2024-01-02
	if f, err := download(r, "asset,value|A,1|LATE,1"); err != nil || brief(f) != "A =1" {
		t.Errorf("got %s, %v", brief(f), err)
	}
	if _, err := download(r, "asset,value|A,1|BAD,1"); !strings.Contains(fmt.Sprint(err), `"x" is not a number`) {
		t.Errorf("got %v", err)
	}
}

// Without interest an option at the money is worth S·erf(σ√T/√8).
func TestTheVolThatAPriceImplies(t *testing.T) {
	price := 40 * math.Erf(0.3*math.Sqrt(95.0/365)/math.Sqrt(8))
	for _, text := range []string{fmt.Sprint("Symbol,Qty,Last|A240920C00040000,2,", price), fmt.Sprint("Symbol,Qty,Value|A240920P00040000,-2,", -200*price)} {
		f, err := download(Reader{}, text)
		if err != nil || f.Positions[0].Vol != 30 || !strings.Contains(strings.Join(f.Warnings.Strings(), ""), "at 30%") {
			t.Errorf("%s: got %+v, %v", text, f, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(mixed, true)
	for _, c := range downloads {
		f.Add(c.text, false)
	}
	for _, texts := range []map[string]string{refusals, refusedDownloads} {
		for text := range texts {
			f.Add(text, true)
		}
	}
	f.Fuzz(func(t *testing.T, text string, describe bool) {
		held, err := download(Reader{SkipUnpriced: describe, Describe: describe}, text)
		said := strings.ReplaceAll(fmt.Sprint(err, held.Warnings), "\n  ", "")
		if strings.ContainsFunc(said, unicode.IsControl) {
			t.Errorf("a control character is in %q", said)
		}
		for _, p := range held.Positions {
			size := p.Value + p.Quantity
			if p.Asset == "" && p.Type != "cash" || instrument.Position(p).Check() != nil || math.IsNaN(size) || math.IsInf(size, 0) {
				t.Errorf("accepted %+v", p)
			}
		}
	})
}
