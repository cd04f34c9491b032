package statement

// What the words in a cell say of its row.

import (
	"slices"
	"strings"
	"unicode"

	"github.com/montevar/montevar/internal/data/table"
)

func labelWords(label string) []string {
	const longest = 200
	if len(label) > longest {
		return nil
	}
	return strings.FieldsFunc(table.Fold(label), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func foldedSet(words string) map[string]bool { return setOf(table.Fold(words)) }

var (
	totalWords = foldedSet("total totals subtotal subtotals sum summe zwischensumme gesamt gesamtsumme gesamtwert totale totaal totalt summa toplam итого " +
		"合计 总计 小计 合計 總計 小計 総計 합계 총계 소계")
	totalFillers = setOf("grand sub account portfolio net all fund overall holdings positions investments assets market value general")

	cashWords = foldedSet("cash sweep payable payables receivable receivables liabilities pending treps repo liquidity liquiditat barmittel bargeld kasse geldmarkt guthaben " +
		"liquidites especes tresorerie efectivo liquidez liquidita contanti caixa kontanter likvida nakit 现金 現金 預り金 현금 예수금")
	cashFillers = setOf("and other others net assets money market fund funds equivalent equivalents investment investments balance account activity position holdings " +
		"vehicle futures collateral margin margins ftx us dollar dollars euro less in at bank short term offset core usd total")

	currencyNames = setOf("usdollar usdollars unitedstatesdollar canadiandollar australiandollar japaneseyen britishpound poundsterling swissfranc")

	// currencies are the widely held ones. Other codes are more often tickers, as AMD, ALL and COP are.
	currencies = setOf("USD EUR GBP JPY CHF CAD AUD NZD SEK NOK DKK HKD SGD CNY CNH KRW TWD INR MXN BRL ZAR PLN CZK HUF ILS TRY THB MYR IDR SAR AED")
)

// IsTotal tells whether a label says nothing but that its row is a sum: "Grand total", "Account Total:".
func IsTotal(label string) bool { return onlyWords(label, totalWords, totalFillers) }

// MayBeTotal tells whether a label begins or ends as a sum's does, as a fund's name may too.
func MayBeTotal(label string) bool {
	words := labelWords(label)
	return len(words) > 0 && (totalWords[words[0]] || totalWords[words[len(words)-1]])
}

// IsCash tells whether a label says nothing but cash: "USD CASH", "Cash & Money Market".
func IsCash(label string) bool {
	return onlyWords(label, cashWords, cashFillers) && !MayBeTotal(label) || currencyNames[strings.Join(labelWords(label), "")]
}

// MentionsCash tells whether a label could be that of cash or a money market fund.
func MentionsCash(label string) bool {
	return strings.HasSuffix(label, "**") || MentionsMoneyMarket(label) || slices.ContainsFunc(labelWords(label), func(word string) bool { return cashWords[word] || word == "deposit" })
}

// MentionsMoneyMarket tells whether it has those words.
func MentionsMoneyMarket(label string) bool {
	return strings.Contains(strings.Join(labelWords(label), ""), "moneymarket")
}

// IsCurrency tells the code of a widely held currency.
func IsCurrency(label string) bool { return currencies[label] }

// onlyWords tells whether a label has one of some words, and beside them only fillers and currencies.
func onlyWords(label string, needed, fillers map[string]bool) bool {
	words := labelWords(label)
	return slices.ContainsFunc(words, func(word string) bool { return needed[word] }) &&
		!slices.ContainsFunc(words, func(word string) bool { return !needed[word] && !fillers[word] && !currencies[strings.ToUpper(word)] })
}

// A Class is what a provider's word for a type of security comes to.
type Class int

// The classes.
const (
	Unknown Class = iota
	Stock         // or anything else that is held by the unit and has a price of its own
	Debt
	Cash
	Future
	Option
	CFD           // its quantity is that of its stock, and its value only its gain
	OtherContract // one whose terms no download gives in full
)

// classWords are tried in turn, so that an "Equity Option" is an option and a "Bond ETF" a stock.
var classWords = []struct {
	class Class
	words map[string]bool
}{
	{OtherContract, setOf("warrant warrants swaption swap swaps cds trs forward forwards fwd fop")},
	{CFD, setOf("cfd cfds")},
	{Option, foldedSet("option options opt optionen 期权")},
	{Future, foldedSet("future futures fut 期货")},
	{Stock, setOf("etf etfs etn etc etp equity equities")},
	{Cash, foldedSet("cash currency money geldmarkt liquiditat 现金 現金")},
	{Stock, foldedSet("stock stocks stk share shares common preferred adr gdr receipt reit fund funds fonds index crypto cryptocurrency commodity certificate " +
		"aktie aktien action actions acciones azioni aandelen 股票 基金 株式 주식")},
	{Debt, foldedSet("bond bonds fixed treasury treasuries bill bills note notes debt cd cds anleihe anleihen renten obligation obligations bonos 债券 債券 채권")},
}

// strategyWords make "Managed Futures" and "Option Income" the categories of funds.
var strategyWords = setOf("managed income strategy strategies")

// ClassOf reads a cell of a column of types.
func ClassOf(cell string) Class {
	if one, other, ok := strings.Cut(cell, "/"); ok && len(cell) < 100 && !strings.Contains(other, "/") {
		if a, b := ClassOf(one), ClassOf(other); a != b && a != Unknown && b != Unknown { // Stocks / Options
			return Unknown
		}
	}
	words := labelWords(cell)
	if slices.ContainsFunc(words, func(word string) bool { return strategyWords[word] }) && !slices.Contains(words, "fixed") {
		return Unknown
	}
	if slices.Contains(words, "derivatives") || slices.Contains(words, "cash") && slices.Contains(words, "fixed") { // a heading over several classes
		return Unknown
	}
	for _, c := range classWords {
		if slices.ContainsFunc(words, func(word string) bool { return c.words[word] }) {
			return c.class
		}
	}
	return Unknown
}

var (
	longWords  = foldedSet("long l buy b bought bot kauf achat compra 多 多头 买 买入 買 買建 매수")
	shortWords = foldedSet("short s ss sell sold sld sellshort shortsell verkauf vente venta 空 空头 卖 卖出 売 売建 信用売 매도")
)

// SignOf gives 1 for a word for long, −1 for one for short, and 0 for any other.
func SignOf(cell string) float64 {
	switch word := table.Bare(cell); {
	case longWords[word]:
		return 1
	case shortWords[word]:
		return -1
	}
	return 0
}

// MarksShort tells whether a cell of a Margin column does so.
func MarksShort(heading, cell string) bool {
	if strings.Contains(table.Bare(heading), "short") {
		return slices.Contains([]string{"y", "yes", "true", "1", "x", "short"}, strings.ToLower(cell))
	}
	return SignOf(cell) < 0 && len(cell) > 1
}

var (
	sideFillers = setOf("position positions securities sold sales stock stocks common equity equities book holdings side exposure open options " +
		"investments total subtotal of call put calls puts")
	longSections, shortSections = setOf("long longs purchased"), setOf("short shorts written")
)

// SideOfSection gives 1 for a heading such as "Long positions", −1 for "Securities sold short", and 0 for any other.
func SideOfSection(label string) float64 {
	switch {
	case onlyWords(label, longSections, sideFillers):
		return 1
	case onlyWords(label, shortSections, sideFillers):
		return -1
	}
	return 0
}

// RightOf gives "call", "put" or "".
func RightOf(cell string) string {
	switch table.Bare(cell) {
	case "c", "call", "calls", "ce", "calloption":
		return "call"
	case "p", "put", "puts", "pe", "putoption":
		return "put"
	}
	return ""
}
