package charset

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
)

func TestUTF8(t *testing.T) {
	for data, want := range map[string]string{
		"name: Z\xfcrich": "name: Zürich", "\xff\xfe{\x00}\x00": "{}", "\ufeffé": "é", "<html>": "<html>", "": "",
	} {
		if got := string(UTF8([]byte(data))); got != want {
			t.Errorf("%q: got %q, want %q", data, got, want)
		}
	}
}

// headers are each the only text beyond ASCII in a file.
var headers = map[string]string{
	"gbk":          "日期,收盘|日期,贵州茅台,宁德时代|date,招商银行|date,比亚迪,隆基绿能,恒瑞医药|交易日期,单位净值|日期,沪深300|date,鞍钢股份,泸州老窖",
	"big5":         "日期,收盤價|日期,台積電,鴻海|date,中華電信|年月日,開盤價,最高價|date,聯發科,台達電,緯穎|證券代號,成交股數",
	"shift-jis":    "日付,終値|日付,トヨタ自動車|date,ソニー|date,任天堂|基準日,基準価額|date,ﾄﾖﾀｼﾞﾄﾞｳｼﾔ|date,武田薬品,花王",
	"euc-jp":       "日付,始値,高値,安値,終値|日付,トヨタ自動車",
	"cp949":        "일자,종가|날짜,삼성전자|date,현대차|date,카카오,네이버|2024년 01월 02일|date,농심,빙그레,오뚜기",
	"windows-1254": "Tarih;Şimdi;Açılış|Tarih;Kapanış|date,Türk Hava Yolları|date,Ereğli|date,İş Bankası|Tarih;Düşük",
	"windows-1252": "Date;Clôture|Datum;Eröffnung|Fecha;Último;Máximo|date,Société Générale,Hermès|date,Ørsted,Mærsk,Åland|Data;Preço;Variação|date,£5|date,España|date,INFLAÇÃO|date,AÇÕES|date,Loyer m²|date,É|date,Þór|Dagsetning;Verð;Síminn|date,L’Oréal",
	"windows-1250": "Data;Zamknięcie;Najwyższy|date,Komerční banka,ČEZ,Škoda,Plzeňský Prazdroj,Měna|1 paź 2018",
	"windows-1251": "Дата;Цена|date,Газпром|date,СБЕРБАНК|Дата;Откр.;Макс.|date,Лукойл",
	"mac-roman":    "date,Nestlé Zürich|Eröffnung;Stück;Währung",
	"cp850":        "date,Société Générale|Datum;Eröffnung;Stück",
}

func TestEachEncodingIsRecognisedFromOneHeader(t *testing.T) {
	for name, list := range headers {
		c, _ := lookUp(name)
		for header := range strings.SplitSeq(list, "|") {
			want := header + "\n2024-01-02,1.5\n"
			data, err := c.NewEncoder().Bytes([]byte(want))
			if err != nil {
				t.Fatal(header, err)
			}
			if got, _ := Decode(data, ""); got.Content != want {
				t.Errorf("%s in %s is read in %s: %q, with %q", header, name, got.Encoding, got.Content, got.Warnings)
			} else if got.Warnings != nil && strings.Count(header, ",") > 1 && name != "windows-1250" {
				t.Errorf("%s: %q", header, got.Warnings)
			}
			if got, err := Decode(data, name); got.Content != want || got.Warnings != nil || err != nil {
				t.Errorf("%s with its encoding given: %q, %q, %v", header, got.Content, got.Warnings, err)
			}
		}
	}
}

func TestADoubtfulGuessIsSaid(t *testing.T) {
	czech, _ := charmap.Windows1250.NewEncoder().Bytes([]byte("date,Pošta,Plzeň"))
	greek, _ := charmap.Windows1253.NewEncoder().Bytes([]byte("Ημερομηνία,Κλείσιμο,Άνοιγμα,Υψηλό"))
	lone, _ := charmap.Windows1250.NewEncoder().Bytes([]byte("date,Ročník"))
	for _, data := range [][]byte{czech, greek, lone} {
		if got, _ := Decode(data, ""); !strings.Contains(strings.Join(got.Warnings.Strings(), ""), "--encoding") {
			t.Errorf("%q in %s has no warning", got.Content, got.Encoding)
		}
	}
	if got, _ := Decode(greek, "windows-1253"); !strings.HasPrefix(got.Content, "Ημερομηνία") || got.Warnings != nil {
		t.Errorf("with the encoding given: %+v", got)
	}
}

func TestAGivenEncoding(t *testing.T) {
	// These four bytes are valid UTF-8 too.
	chance, _ := simplifiedchinese.GBK.NewEncoder().String("date,通知")
	for _, c := range []struct{ data, given, want, warning string }{
		{"date,招商银行", "gbk", "date,招商银行", ""}, {"date,Nestlé", "CP1252", "date,Nestlé", ""}, {chance, "GB2312", "date,通知", ""},
		{"a\nZ\xfcrich", "utf-8", "a\nZ\uFFFDrich", "line 2 is not valid UTF-8"}, {"\x93\xfa\x95t", "Shift_JIS", "日付", ""},
	} {
		got, err := Decode([]byte(c.data), c.given)
		if said := strings.Join(got.Warnings.Strings(), ""); err != nil || got.Content != c.want || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%q as %s: got %+v, %v", c.data, c.given, got, err)
		}
	}
	if err := Check("klingon"); err == nil || !strings.Contains(err.Error(), "shift-jis") {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xc8\xd5\xc6\xda,1"), "")
	f.Add([]byte("\x81\x30\x81\x30\xff"), "big5")
	f.Fuzz(func(t *testing.T, data []byte, given string) {
		if got, err := Decode(data, given); err == nil && !utf8.ValidString(got.Content) {
			t.Errorf("%q is not UTF-8", got.Content)
		}
	})
}
