package sim

import (
	"reflect"
	"testing"
)

func withMatrix(matrix string) []byte {
	return []byte(`{"version": 1, "copula": {"kind": "gaussian", "correlation" : ` + matrix + `}}`)
}

func TestUsualMatricesAreReadQuickly(t *testing.T) {
	m := parseQuickly(withMatrix("[\n [1, -0.25],\r\n\t[-2.5e-1 ,1.0], [3e-07] ]"))
	if want := [][]float64{{1, -0.25}, {-0.25, 1}, {3e-7}}; m == nil || !reflect.DeepEqual(m.Copula.Correlation, want) {
		t.Errorf("got %+v", m)
	}
}

func FuzzQuickParseAgreesWithTheDecoder(f *testing.F) {
	for _, matrix := range []string{
		"[[1,0.5],[0.5,1]]", "[[01]]", "[[1.]]", "[[.5]]", "[[+1]]", "[[1.e3]]", "[[0x1p0]]", "[[1.0_0]]", "[[Inf]]", "[[1e999]]", "[[1,]]", "[[1],]",
		"[[1]", "[[]]", "[[null]]", `[[1]], "correlation": [[0]]`, `[[1]], "nus": 3`,
	} {
		f.Add(withMatrix(matrix))
	}
	f.Add([]byte(`{"version": 1, "factors": [{"law": {"correlation": [[1]]}}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if got := parseQuickly(data); got != nil {
			if want, err := decodeModel(data); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, and the decoder %+v, %v", got, want, err)
			}
		}
	})
}
