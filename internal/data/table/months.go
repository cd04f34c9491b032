package table

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// monthNames are in English, Spanish, French, German, Italian, Portuguese, Dutch, Polish, Turkish
// and the Nordic languages, without accents. Any unambiguous start of three letters or more will do.
var monthNames = [12]string{
	"january enero janvier januar janner gennaio janeiro januari styczen stycznia tammikuuta ocak",
	"february febrero fevrier februar febbraio fevereiro februari luty lutego helmikuuta subat",
	"march marzo mars marz maerz mrz marco maart mrt marzec marca marts maaliskuuta mart",
	"april abril avril aprile kwiecien kwietnia huhtikuuta nisan",
	"may mayo mai maggio maio mei maj maja toukokuuta mayis",
	"june junio juin juni giugno junho czerwiec czerwca kesakuuta haziran",
	"july julio juillet juli luglio julho lipiec lipca heinakuuta temmuz",
	"august agosto aout augustus augusti sierpien sierpnia elokuuta agustos",
	"september septiembre setiembre septembre settembre setembro wrzesien wrzesnia syyskuuta eylul",
	"october octubre octobre oktober ottobre outubro pazdziernik pazdziernika lokakuuta ekim",
	"november noviembre novembre novembro listopad listopada marraskuuta kasim",
	"december diciembre decembre dezember dicembre dezembro desember grudzien grudnia joulukuuta aralik",
}

const weekdayNames = `monday tuesday wednesday thursday friday saturday sunday
	lunes martes miercoles jueves viernes sabado domingo lundi mardi mercredi jeudi vendredi samedi dimanche
	montag dienstag mittwoch donnerstag freitag samstag sonntag lunedi martedi mercoledi giovedi venerdi sabato domenica
	segunda terca quarta quinta sexta feira maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
	poniedziałek wtorek sroda czwartek piatek pt sobota niedziela mandag tisdag tirsdag onsdag torsdag fredag lordag lørdag sondag søndag
	maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai pazartesi sali carsamba persembe cuma cumartesi pazar pzt cmt`

// dateWords gives a word's month, or 0 for one that may stand in a date and says nothing.
var dateWords = sync.OnceValue(func() map[string]int {
	words := map[string]int{}
	for _, word := range strings.Fields("st nd rd th er o º de del of the den r 年 月 日 号 년 월 일") {
		words[Fold(word)] = 0
	}
	for _, name := range strings.Fields(weekdayNames) {
		for n := 2; n <= len(name); n++ {
			words[name[:n]] = 0
		}
	}
	for i, names := range monthNames {
		for _, name := range strings.Fields(names) {
			for n := 3; n <= len(name); n++ {
				words[name[:n]] = i + 1
			}
		}
	}
	delete(words, "jui") // juin or juillet
	words["mar"] = 3     // not marraskuu
	return words
})

// Fold puts text in lower case and in letters of the usual width, and takes its accents off.
func Fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		if r == 'ı' {
			return 'i'
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}
