package sim

import (
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"
)

func TestModelFileSurvivesWriting(t *testing.T) {
	m := sample()
	if f := m.Factors[0]; f.Filter.Params["omega"] != 0.00006 || f.Law.Kind != "stable" || f.Fit.LogLik != 3410.05 {
		t.Errorf("read %+v", f)
	}
	if again := must(ParseModel(must(json.MarshalIndent(m, "", " ")))); !reflect.DeepEqual(again, m) {
		t.Errorf("wrote %+v, read %+v", m, again)
	}
}

func TestMalformedModelFiles(t *testing.T) {
	good := string(must(os.ReadFile("testdata/model-v1.json")))
	for _, c := range []struct{ old, new, want string }{
		{`"version": 1,`, `"version": 3, "novelty": 1,`, `"version" is 3`},
		{`"version": 1,`, `"novelty": 1, "version": 3,`, `"version" is 3`},
		{`"version": 1,`, `"factors": [{"law": {"novelty": "x"}}], "version": 3,`, `"version" is 3`},
		{`"version": 1,`, ``, `"version" is missing`},
		{`"mean"`, `"maen"`, `key "maen"; did you mean "mean"?`},
		{`"jump_sd"`, `"jump_std"`, `"jump_std"`},
		{`"omega": 0.05,`, ``, `factor "OIL"`},
		{`"alpha": 1.9`, `"alpha": 2.5`, `alpha`},
		{`"alpha": 1.9`, `"alpha": "1.9"`, `"alpha" of a law or a filter must be a number`},
		{`"stable"`, `"stabel"`, `did you mean "stable"?`},
		{`{"kind": "normal"}`, `"normal"`, `is an object such as`},
		{`, "law": {"kind": "normal"}`, ``, `factor "FX": it needs a "law"`},
		{`"price": 60`, `"price": "60"`, `line 13: "factors.price" must be a number`},
		{`"price": 60,`, `"price": 60`, `line 13: not valid JSON`},
		{`"max_move": 150`, `"max_move": -1`, `must be above 0`},
		{`"sigma": 0.006`, `"sigma": 1e300`, `the limit is`},
		{`"FX"`, `"OIL"`, `two factors are named "OIL"`},
		{`, [-0.1, 0, -0.25, 1]]`, `]`, `has 3 rows`},
		{`[[1, 0.2`, `[[1, 0.5`, `row 2, column 1`},
		{`"gaussian"`, `"gausian"`, `did you mean "gaussian"?`},
		{good, good + "{}", `text follows the model`},
		{good, good[:200], `ends too early`},
		{good, `[1]`, `the file must be an object`},
	} {
		_, err := ParseModel([]byte(strings.Replace(good, c.old, c.new, 1)))
		wantError(t, err, c.want)
	}
}

func FuzzParseModel(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/model-v1.json")))
	f.Add(must(os.ReadFile("testdata/model-v2.json")))
	f.Add(must(os.ReadFile("testdata/model-v2-structured.json")))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := ParseModel(data)
		if err != nil {
			return
		}
		if _, err := ParseModel(must(json.Marshal(m))); err != nil {
			t.Errorf("a model that was read cannot be written and read again: %v", err)
		}
	})
}
