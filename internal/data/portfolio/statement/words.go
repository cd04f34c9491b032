package statement

import (
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/instrument"
)

// A Field is what a column holds. Each contract term is one too, under its own name.
type Field string

// The fields.
const (
	Tag Field = "" // anything else

	Asset      Field = "asset"
	Symbol     Field = "symbol"
	Identifier Field = "identifier" // an ISIN, a CUSIP or the like
	Name       Field = "name"
	Underlying Field = "underlying"

	Quantity Field = "quantity"
	Value    Field = "value"
	Weight   Field = "weight"
	Notional Field = "notional"
	Amount   Field = "amount" // a quantity to some, and a value to others
	// These stand beside a column for the long side.
	ShortQuantity Field = "short quantity"
	ShortValue    Field = "short value"

	ID       Field = "id"
	Book     Field = "book"
	FX       Field = "fx"
	Type     Field = "type"
	Right    Field = "right"  // call or put
	Side     Field = "side"   // long or short
	Margin   Field = "margin" // cash, margin or short
	Price    Field = "price"
	Currency Field = "currency"
	Date     Field = "date" // of the positions

	Maturity Field = "maturity"
	Expiry   Field = "expiry"

	trade Field = "trade" // a tag that tables of transactions have
)

// Terms are the contract terms and the bid-ask spreads. A file may have expiry beside maturity, for other rows.
var Terms = func() []instrument.Column {
	all := instrument.Columns()
	expiry := all[slices.IndexFunc(all, func(c instrument.Column) bool { return c.Name == string(Maturity) })]
	expiry.Name = string(Expiry)
	return append([]instrument.Column{expiry}, all...)
}()

// OwnFields are those that the manual lists. Each is its own heading.
var OwnFields = func() []Field {
	fields := []Field{Asset, Value, Quantity, Weight, ID, Book, FX, Type}
	for _, term := range Terms {
		fields = append(fields, Field(term.Name))
	}
	return fields
}()

// NamesAsset tells whether the field may hold the name of a series.
func (f Field) NamesAsset() bool {
	return f == Asset || f == Symbol || f == Identifier || f == Name || f == Underlying
}

// Short gives the field of the short side of a quantity or a value.
func (f Field) Short() Field { return "short " + f }

// IsTerm tells whether the field is one of the Terms.
func (f Field) IsTerm() bool {
	return slices.ContainsFunc(Terms, func(term instrument.Column) bool { return term.Name == string(f) })
}

// IsSize tells whether the field says how much is held.
func (f Field) IsSize() bool {
	return f == Quantity || f == Value || f == Weight || f == Notional || f == Amount || f == ShortQuantity || f == ShortValue
}

// handWritten are the other spellings that a plain file may have, with _ for a space.
var handWritten = map[Field]string{
	Symbol: "ticker symbol", Name: "instrument security series asset_name",
	Value: "market_value mv position_value", Quantity: "qty shares units", Weight: "weights allocation",
	Book: "desk", FX: "fx_rate", Type: "instrument_type", Maturity: "maturity_date", Expiry: "expiry_date expiration expiration_date",
	"vol": "volatility implied_vol", "strike": "strike_price", "multiplier": "contract_size", "dividend": "dividend_yield", "credit": "credit_spread",
}

// downloaded are the headings of brokers' and fund providers' files, each field's best first.
var downloaded = map[Field]string{
	Symbol: "ticker_symbol stock_ticker stock_symbol holding_ticker security_ticker security_symbol issuer_ticker trading_symbol option_symbol occ_symbol " +
		"local_symbol bloomberg_ticker bbg_ticker tickers symbols assets ric epic tidm code stock_code security_code instrument_code asx_code scrip contract " +
		"emittententicker kurzel symbole mnemo simbolo symbool kortnamn codigo sembol hisse тикер " +
		"代码 证券代码 股票代码 基金代码 代號 代碼 股票代號 證券代號 コード 銘柄コード 証券コード ティッカー 종목코드 종목번호 티커",
	Identifier: "isin isin_code code_isin cusip sedol figi wkn valor_number valoren identifier security_identifier security_id instrument_id asset_id",
	Name: "name security_name instrument_name holding_name investment_name stock_name company_name company stock product investment your_investments " +
		"financial_instrument name_of_the_instrument name_of_instrument issuer issuer_name name_of_issuer constituent constituent_name security_description financial_instrument_description description " +
		"coin bezeichnung wertpapier titel produkt nom libelle nombre nome titolo ativo activo naam namn navn nazwa название " +
		"名称 证券名称 股票名称 基金名称 名稱 股票名稱 銘柄 銘柄名 ファンド名 종목명 종목",
	Underlying: "underlying underlying_symbol underlying_ticker underlying_asset underlier underlyer basiswert",
	Quantity: "share_quantity share_count quantities unit_count position position_size position_quantity holding holdings share_balance unit_balance units_owned " +
		"contracts lots size shares_or_principal_amount sshprnamt face_value face face_amount par_value par par_amount principal_amount nominal nominale available_units available_quantity " +
		"stuck stuckzahl stucke anzahl menge anteile bestand quantite qte cantidad titulos acciones participaciones quantita quantidade qtde aantal antal antall volym beholdning " +
		"ilosc liczba adet miktar количество 数量 持仓数量 持有数量 持股数量 证券数量 股票余额 股份余额 持仓 持股数 持有份额 股数 股數 數量 庫存股數 持有股數 保有数量 保有株数 株数 保有口数 口数 보유수량 잔고수량 수량 보유량",
	Value: "values marketvalue_base base_market_value fair_value mtm_value mark_to_market valuation holding_value holdings_value investment_value present_value " +
		"market_exposure exposure marktwert kurswert aktueller_wert gesamtwert bestandswert wert valeur valeur_de_marche valeur_boursiere valorisation valor valor_de_mercado valor_actual " +
		"controvalore valore valore_di_mercato waarde marktwaarde marknadsvarde varde markedsverdi verdi markedsvaerdi wartosc piyasa_degeri tutar стоимость " +
		"市值 最新市值 参考市值 持仓市值 持股市值 证券市值 評価額 時価評価額 평가금액 평가액",
	Weight: "weighting weightings portfolio_weight index_weight fund_weight market_weight weight_percent percent_weight allocation_percent percent " +
		"gewichtung gewicht anteil poids ponderation peso ponderacion weging vikt andel agirlik вес 权重 占净值比例 權重 比重 比率 構成比 組入比率 비중",
	Notional: "notional notional_value notional_amount notional_market_value nominalwert",
	Amount:   "amount balance betrag montant importe saldo 金额 金額 금액",
	Book: "books account account_number account_no account_id account_code client_account_id account_name account_nickname sub_account portfolio portfolio_name " +
		"konto kontonummer depot depotnummer compte cuenta conto rekening hesap 账户 帳戶 帳號 口座 계좌 계좌번호",
	ID: "position_id",
	Type: "security_type type_of_security asset_type asset_class asset_category product_type investment_type holding_type sub_asset_class class " +
		"anlageklasse gattung typ tipo 资产类别 種別 商品種別",
	Right:  "right put_call call_put put_or_call call_or_put option_type option_right cp pc",
	Side:   "side direction long_short ls buy_sell bs position_direction position_side position_type transaction_type action 方向 多空 売買 売買区分",
	Margin: "account_type margin_type short is_short short_flag 取引区分 信用区分",
	Price: "price last_price market_price share_price unit_price close_price last mark mark_price close ltp nav kurs aktueller_kurs cours precio prezzo koers slotkoers " +
		"现价 市价 最新价 当前价 現價 市價 現在値 현재가",
	Currency: "currency market_currency trading_currency price_currency market_price_currency currency_primary wahrung marktwahrung devise divisa moneda valuta 币种 幣別 通貨 통화",
	Date:     "date as_of as_of_date cob_date report_date position_date valuation_date holdings_date period report_period quarter month",
	Maturity: "due_date falligkeit echeance vencimiento", Expiry: "expires option_expiry option_expiration 到期日",
	"coupon": "coupon_rate kupon", "strike": "exercise_price basispreis 行权价", "vol": "implied_volatility iv",
	"multiplier": "contract_multiplier point_value",
	trade: "trade_date settlement_date settle_date transaction_date run_date date_time ex_date pay_date proceeds commission commission_fees net_amount " +
		"transaction transaction_description buchungstag limit limit_price order_type order_status order_id filled date_sold closed_date",
}

var abbreviations = map[string]string{
	"mkt": "market", "mrkt": "market", "val": "value", "qty": "quantity", "quant": "quantity", "shs": "shares", "shrs": "shares", "wgt": "weight", "wt": "weight", "wght": "weight",
	"pct": "percent", "percentage": "percent", "acct": "account", "acc": "account", "sec": "security", "desc": "description", "ccy": "currency", "cur": "current", "curr": "current",
	"exp": "expiry", "mat": "maturity", "mult": "multiplier", "amt": "amount", "pos": "position", "sym": "symbol", "tkr": "ticker", "num": "number", "nr": "number",
	"avail": "available", "prn": "principal", "alloc": "allocation", "cpn": "coupon", "impl": "implied", "px": "price", "port": "portfolio", "bal": "balance",
}

var (
	// fillers add nothing to a heading: "No. of shares held", "Total value in base".
	fillers = setOf("of no number held owned total current net base local in the ending end closing latest estimated est open")
	// wholes are what a weight is a percentage of.
	wholes = setOf("account assets portfolio fund nav marketvalue value holdings etf index tna aum weight toassets tonav netassets investments")
	// otherWords are no misspellings, though they are near.
	otherWords = setOf("dividends credits coupons spreads rates rated ratio types curves strikes stroke valve valued valuer assert")
)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
