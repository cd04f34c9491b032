package scenario

import (
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
)

// An Episode is a stretch of history, from one day's close to a later day's.
type Episode struct {
	Name     string
	From, To civil.Date
	About    string
	// EndsInNewYork says that the last day is a crash there, which markets that close earlier met at their next close.
	EndsInNewYork bool
}

// Episodes are the named ones, oldest first. Each runs from the last close
// before the break, or from the peak, to a low of the market that it hit.
var Episodes = []Episode{
	episode("black-monday-1987", "1987-10-13", "1987-10-19", "The crash of October 1987").endingInNewYork(),
	episode("gulf-war-1990", "1990-08-01", "1990-10-11", "Iraq invades Kuwait, and oil doubles"),
	episode("bonds-1994", "1994-02-03", "1994-05-09", "The Fed tightens, and bonds sell off"),
	episode("peso-1994", "1994-12-19", "1995-02-27", "Mexico devalues the peso"),
	episode("asia-1997", "1997-10-07", "1997-10-27", "The Asian crisis reaches Hong Kong and New York").endingInNewYork(),
	episode("russia-1998", "1998-08-14", "1998-10-08", "Russia defaults, and LTCM fails"),
	episode("dot-com-2000", "2000-03-10", "2000-04-14", "The dot-com bubble bursts"),
	episode("september-11-2001", "2001-09-10", "2001-09-21", "The attacks of 11 September"),
	episode("lehman-2008", "2008-09-12", "2008-10-10", "Lehman Brothers fails"),
	episode("us-downgrade-2011", "2011-07-22", "2011-08-08", "The euro crisis, and the US loses its AAA"),
	episode("taper-2013", "2013-05-21", "2013-06-24", "The Fed hints at buying fewer bonds"),
	episode("china-2015", "2015-08-10", "2015-08-25", "China devalues the yuan"),
	episode("brexit-2016", "2016-06-23", "2016-06-27", "Britain votes to leave the EU"),
	episode("volatility-2018", "2018-01-26", "2018-02-08", "Short-volatility funds collapse"),
	episode("december-2018", "2018-12-03", "2018-12-24", "Stocks fall as the Fed tightens"),
	episode("pandemic-2020", "2020-02-19", "2020-03-23", "Covid-19 closes economies"),
	episode("inflation-2022", "2022-01-03", "2022-10-12", "Stocks and bonds fall together"),
}

// aliases are the other names that people use.
var aliases = map[string]string{
	"gfc": "lehman-2008", "covid": "pandemic-2020", "covid-19": "pandemic-2020", "ltcm": "russia-1998",
	"tequila": "peso-1994", "dotcom": "dot-com-2000", "9/11": "september-11-2001",
}

func episode(name, from, to, about string) Episode {
	e, err := between(from, to)
	if err != nil {
		panic(err)
	}
	e.Name, e.About = name, about
	return e
}

func (e Episode) endingInNewYork() Episode {
	e.EndsInNewYork = true
	return e
}

func between(from, to string) (e Episode, err error) {
	if e.From, err = civil.ParseDate(strings.TrimSpace(from)); err != nil {
		return e, err
	}
	if e.To, err = civil.ParseDate(strings.TrimSpace(to)); err != nil {
		return e, err
	}
	if e.To <= e.From {
		return e, fmt.Errorf("%s is not after %s; write the earlier close first", e.To, e.From)
	}
	e.Name = e.From.String() + ":" + e.To.String()
	return e, nil
}

// ParseEpisode reads FROM:TO, or a name. Part of a name will do if only one has it: lehman, 1987.
func ParseEpisode(text string) (Episode, error) {
	if from, to, dated := strings.Cut(text, ":"); dated {
		return between(from, to)
	}
	name := strings.Join(strings.Fields(strings.ToLower(text)), "-")
	if full, ok := aliases[name]; ok {
		name = full
	}
	var found Episode
	var all, matches []string
	for _, e := range Episodes {
		all = append(all, e.Name)
		if strings.Contains("-"+e.Name+"-", "-"+name+"-") {
			found, matches = e, append(matches, e.Name)
		}
	}
	switch len(matches) {
	case 1:
		return found, nil
	case 0:
		return Episode{}, fmt.Errorf("no episode is named %.60q; write two dates, as 2008-09-12:2008-10-10, or one of %s", text, strings.Join(all, ", "))
	}
	return Episode{}, fmt.Errorf("%q names several episodes; choose %s", text, strings.Join(matches, " or "))
}
