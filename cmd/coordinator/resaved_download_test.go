package main

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

// asDownload adds a title, two columns and a total, all in the words of a language.
func (s sheet) asDownload(title, heading, total string) sheet {
	rows := sheet{{title}, {"As of", "2025-12-31"}, {""}}
	for i, row := range s {
		name, cost := title, "12.50"
		if i == 0 {
			name, cost = heading, "Cost Basis"
		}
		rows = append(rows, slices.Concat(row[:2], []string{name}, row[2:], []string{cost}))
	}
	sums := make([]string, len(s[0])+2)
	sums[0], sums[1+slices.Index(s[0], "value")], sums[len(sums)-1] = total, "3450000", "150"
	return append(rows, sums)
}

func TestTheSampleAsADownloadGivesOneDigest(t *testing.T) {
	prices, positions := sample("prices.csv"), sample("portfolio.csv")
	want := digestOf(t, save(t, prices.csv()), save(t, positions.csv()))
	for words, code := range map[string]encoding.Encoding{
		"Holdings,Sector,Total": unicode.UTF8, "Positionen,Börse,Summe": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"Société Générale,Région,Total": charmap.Windows1252, "Złoty Śląsk,Giełda,Total": charmap.Windows1250, "Газпром,Отрасль,Итого": charmap.Windows1251,
		"Türk Hava Yolları,Sektör,Toplam": charmap.Windows1254, "招商银行,行业,合计": simplifiedchinese.GBK, "中華電信,產業,合計": traditionalchinese.Big5,
		"トヨタ自動車,業種,合計": japanese.ShiftJIS, "삼성전자,업종,합계": korean.EUCKR,
	} {
		// The asset's name is a digest's input only by its place in the alphabet, which a suffix keeps.
		w := strings.Split(words, ",")
		named := func(s sheet) sheet { return s.swap("TOY_TECH", "TOY_TECH "+w[0]) }
		if got := digestOf(t, save(t, named(prices).csv()), save(t, encoded(code, named(positions).asDownload(w[0], w[1], w[2]).csv()))); got != want {
			t.Errorf("%s: got %s, want %s", words, got, want)
		}
	}
}
