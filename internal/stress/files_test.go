package stress

import (
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/table"
)

func TestSlipsInALimitsFile(t *testing.T) {
	for text, want := range map[string]string{
		"book;measure;limit\n*;var;1,255\n":                            "give --decimal point for 1255",
		"book;measure;limit;level\n*;var;1.200.000;\n*;es;900;97.5%\n": `"97.5%" is not a number with a decimal comma, which "1.200.000" on line 2`,
		"book,measure,limit\n# 1,var,5\n*,var,5\n":                     `line 2: "# 1" names a book`,
		"book,measure,limit\nZu\u0308rich,var,5\nZ\u00fcrich,var,5\n":  "line 2 sets this limit already",
	} {
		records, err := table.ParseRecords("limits.csv", []byte(text), table.Options{}, limitSpellings)
		if err == nil {
			_, err = parseLimits(records, []string{"# 1", "Z\u00fcrich"})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestScenariosInACodePage(t *testing.T) {
	got, err := parseScenarios("s.yaml", []byte("Z\xfcrich: {A: -1%}"))
	if err != nil || got[0].Name != "Zürich" {
		t.Errorf("got %+v, %v", got, err)
	}
}
