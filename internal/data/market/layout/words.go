package layout

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A role is what a heading says of its column. Those from gain up are prices, the best last.
type role int

const (
	unknown role = iota
	date
	year
	month
	day
	label  // a name in words
	ticker // a code, which is preferred
	volume
	detail // a figure of the day's trading that is never read as the price
	bar    // the open, the high or the low
	gain   // a return
	value
	last
	closing
	adjusted
)

// headings are in English, Spanish, Portuguese, French, German, Italian, Dutch, Polish, the Nordic
// languages and some others, with _ for a space.
var headings = map[role]string{
	date: "date dates day_date datetime date_time timestamp time time_period period trade_date trading_date observation_date dtyyyymmdd " +
		"fecha data datum dato paivamaara tarih seance дата tradedate trddt traddt datadate dlycaldt caldt " +
		"日付 日付け 年月日 基準日 データ日付 取引日 日期 交易日 交易日期 净值日期 淨值日期 时间 時間 일자 날짜 기준일 기준일자 거래일",
	year:  "year yr yyyy ano anno annee jahr jaar rok ar",
	month: "month mon mm mes mois monat mese maand miesiac manad maned",
	day:   "day dd dia jour tag giorno dag dzien",
	label: "name company nombre nome nom naam nazwa namn navn emisora societe",
	ticker: "ticker tickers symbol symbols stock asset security instrument code ric isin tic permno secid id key series_id " +
		"simbolo symbole codigo activo ativo titolo wkn kurzel тикер 股票代码 tckrsymb",
	volume: "volume volumen volumi volym wolumen omzet umsatz stuck stucke turnover px_volume adj_volume total_volume shares_traded hacim объем " +
		"acvol_uns tottrdqty tottrdval ttl_trd_qnty 出来高 売買高 売買代金 成交量 交易量 成交额 成交額 成交金额 成交金額 成交股数 成交股數 成交筆數 成交張數 " +
		"거래량 거래대금 islem_hacmi",
	detail: "vol change chg var variacion variacao variation variazione veranderung anderung zmiana dividend dividends splits stock_splits " +
		"capital_gains split_coefficient dividend_amount openint open_interest vwap wap trades no_of_trades market_cap marketcap tickvol spread " +
		"prev_close previous_close anterior vortag veille bid ask px_bid px_ask prevclose preclose pre_close pct_chg pctchg shrout cfacpr cfacshr vwretd vwretx ewretd ewretx sprtrn fark degisim " +
		"前日比 騰落率 涨跌 涨跌幅 涨跌额 振幅 换手率 前收盘 前收盘价 昨收 总市值 流通市值 累计净值 日增长率 漲跌 漲跌幅 漲跌價差 純資産総額 分配金 대비 전일비 전일대비 등락률 변동 시가총액 상장주식수",
	bar: "open high low opening max min adj_open adj_high adj_low px_open px_high px_low apertura abertura maximo minimo maxima minima " +
		"ouverture ouv haut bas plus_haut plus_bas eroffnung erster eroffnungskurs hoch tief tageshoch tagestief massimo minimo hoog laag " +
		"otwarcie najwyzszy najnizszy hogsta lagsta acilis yuksek dusuk откр макс мин " +
		"open_prc high_1 low_1 openprc bidlo askhi prcod prchd prcld opnprc hiprc loprc opnpric hghpric lwpric en_yuksek en_dusuk " +
		"始値 高値 安値 寄付 开盘 最高 最低 高 低 今开 开盘价 最高价 最低价 開盤 開市 開盤價 最高價 最低價 开盘指数 最高指数 最低指数 開盤指數 最高指數 最低指數 시가 고가 저가",
	gain:  "return returns ret retx dlyret dlyretx",
	value: "value values obs_value nav net_asset_value valor valeur valore wert waarde valeur_liquidative",
	last: "price prices last ltp px_last px_mid trdprc_1 prc precio ultimo preco cotacao cotizacion prix cours dernier kurs zuletzt letzter " +
		"prezzo koers laatste laatst ostatnio senaste sidste siste viimeisin simdi cena цена dlyprc son_fiyat 価格 株価 現在値 价格 最新价 现价 價格 股價 가격 현재가",
	closing: "close closing close_last last_close px_close cierre fechamento fecho cloture clot schluss schlusskurs chiusura slot slotkoers " +
		"zamkniecie stangning stangningskurs slutkurs sluttkurs lukkekurs paatoskurssi kapanis закрытие " +
		"settle settlement prccd clsprc clspric kapanis_fiyati 終値 引け値 基準価額 基準価格 收盘 收盘价 收盘价格 收盘指数 收市价 单位净值 " +
		"收盤 收市 收盤價 收盤指數 收市價 淨值 單位淨值 종가 기준가 기준가격",
	adjusted: "adj_close adjclose adjustmentclose adjusted adjusted_close adjustedclose close_adj close_adjusted closeadj adj adj_closing adjusted_closing " +
		"cierre_ajustado cierre_ajus cierre_aj ajustado fechamento_ajustado fech_ajustado cloture_ajustee ajustee ajuste " +
		"bereinigter_schlusskurs bereinigter_schluss schlusskurs_bereinigt adj_schluss berichtigter_kurs " +
		"chiusura_aggiustata chiusura_rettificata chiusura_agg aangepaste_slotkoers 調整後終値 수정종가",
}

var roles = func() map[string]role {
	all := map[string]role{}
	for r, words := range headings {
		for word := range strings.FieldsSeq(words) {
			all[fold(word)] = r
		}
	}
	return all
}()

var (
	// trimmings are a unit in brackets, and the numbers in "4. close" and "Close.1".
	trimmings = regexp.MustCompile(`\s*[(\[][^,]*[)\]]$|^\d+\. |\.\d+$`)
	// priceOf matches the redundant word in "close price" and "cours de clôture".
	priceOf = regexp.MustCompile(`^(price|precio|preco|prix|cours|prezzo|kurs) (de |di |d )?| (price|value)$`)
	// eastAdjustment is the same in East Asian languages, and in Turkish.
	eastAdjustment = regexp.MustCompile(`(分配金)?再投資|調整(値|後|済み?)?|[前后後]?(复权|復權)|還原|수정|[Dd]üzeltilmiş`)
	// identifier matches the folded heading of a column of codes or names, which a role does not cover.
	identifier = regexp.MustCompile(`(code|\bid|\bno|\bnumber|\bkodu?|\bname)$|^(stkcd|gvkey|permco|n?cusip|sedol|comnam|conm)$|` +
		`代码|代碼|代號|名称|名稱|简称|銘柄|` + fold("コード") + `|` + fold("코드") + `|` + fold("종목"))
	// adjustment is what "split adjusted close" and "Schluss (bereinigt)" say beyond the close.
	adjustment = regexp.MustCompile(`\b((splits?|div|dividends?|and) )*(adj|adjusted|ajust(e|ee|ad[oa])|(split)?bereinigt(er)?|(aggiust|rettific)at[ao]|aangepaste?)\b` +
		`( (for|splits?|div|dividends?|and)\b)*`)
)

func roleOf(heading string) role {
	if !isASCII(heading) {
		heading = norm.NFKC.String(heading)
		if rest := eastAdjustment.ReplaceAllString(heading, ""); rest != heading && roleOf(rest) >= value {
			return adjusted
		}
	}
	words := bare(heading)
	if strings.ContainsAny(heading, " _([") {
		for _, whole := range []string{fold(heading), words} {
			if rest := adjustment.ReplaceAllString(whole, ""); rest != whole && roleOfWords(fold(rest)) >= value {
				return adjusted
			}
		}
	}
	return roleOfWords(words)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// bare folds a heading without its trimmings.
func bare(heading string) string {
	if !strings.ContainsAny(heading, ".)]）") { // the usual case
		return fold(heading)
	}
	return fold(trimmings.ReplaceAllString(norm.NFKC.String(heading), ""))
}

// identifies tells whether a heading is that of the assets' codes or names.
func identifies(heading string) bool {
	r := roleOf(heading)
	return r == ticker || r == label || r == unknown && identifier.MatchString(bare(heading))
}

func roleOfWords(words string) role {
	if r := roles[words]; r != unknown {
		return r
	}
	if r := roles[strings.ReplaceAll(words, " ", "")]; r != unknown && words[0] > unicode.MaxASCII { // spaced out to fill the cell
		return r
	}
	if r := roles[priceOf.ReplaceAllString(words, "")]; r >= detail {
		return r
	}
	return unknown
}

// fold gives a heading's words in lower case, without accents or punctuation.
func fold(heading string) string {
	return strings.Join(strings.Fields(strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == 'ı':
			return 'i'
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return ' '
	}, norm.NFKD.String(heading))), " ")
}

// cutField splits a heading such as "AAPL.Close" or "('Adj Close', 'KO')" into an asset and a field.
func cutField(heading string) (asset, field string) {
	const marks = " ._-:|/,'()[]"
	for i, r := range heading {
		if !strings.ContainsRune(marks, r) {
			continue
		}
		left, right := strings.Trim(heading[:i], marks), strings.Trim(heading[i:], marks)
		for _, pair := range [][2]string{{left, right}, {right, left}} {
			if pair[0] != "" && len(pair[1]) > len(field) && roles[fold(pair[1])] >= volume {
				asset, field = pair[0], pair[1]
			}
		}
	}
	return asset, field
}

// tickerTitle matches a title that is a ticker, as "^GSPC" or "IBM US Equity", or that gives one.
var tickerTitle = regexp.MustCompile(`^(?:(?i:ticker|symbol|security|instrument) ?: *(\S.*)|` +
	`(\^?[A-Z][A-Z0-9./=-]{0,7}|[A-Z0-9./]+(?: [A-Z]{2})? (?:Index|Equity|Curncy|Comdty|Govt|Corp)))$`)
