package cli

import (
	"encoding"
	"fmt"
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func checkFlag[T comparable, P interface {
	*T
	encoding.TextUnmarshaler
}](t *testing.T, good map[string]T, bad ...string) {
	t.Helper()
	for text, want := range good {
		var got T
		if err := P(&got).UnmarshalText([]byte(text)); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range bad {
		var got T
		if P(&got).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestCount(t *testing.T) {
	checkFlag(t, map[string]Count{"1000000": 1e6, "1e6": 1e6, "1_000_000": 1e6, "4E+06": 4e6, "1.1e6": 1100000, "010": 10, "9007199254740993": 1<<53 + 1},
		"", "0", "-1", "1.5", "1e-3", "1e19", "1e999999999", "0x10", "4/2", "1,000", "_1", "NaN", "Inf")
}

func TestPositive(t *testing.T) {
	checkFlag(t, map[string]Positive{"2500.50": 2500.5, "1_000_000": 1e6, ".5": 0.5}, "", "0", "-5", "1e999", "1e-999", "NaN")
}

func TestLevel(t *testing.T) {
	checkFlag(t, map[string]Level{"0.99": 0.99, "99%": 0.99, "99": 0.99, "97.5": 0.975, "99.9": 0.999, " 95 ": 0.95, "50": 0.5, "5%": 0.05},
		"", "%", "0", "1", "1.5", "5", "100", "100%", "150", "-0.5", "NaN", "0.99999999999999999")
}

func TestShare(t *testing.T) {
	checkFlag(t, map[string]Share{"0.5%": 0.005, "0.005": 0.005, "5e-3": 0.005, "0.1": 0.1, "20%": 0.2, Share(0.007).String(): 0.007},
		"", "%", "0", "0%", "0.5", "1", "100%", "-1%", "NaN")
}

func TestDate(t *testing.T) {
	checkFlag(t, map[string]Date{"1970-01-02": 1, "2000-01-01": 10957}, "", "soon", "2023-02-29", "1970-01-01")
}

func TestPercentIsTheSameFloatAsItsFraction(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(500000, 999999).Draw(t, "millionths")
		want, _ := strconv.ParseFloat(fmt.Sprintf("0.%d", n), 64)
		var got Level
		if err := got.UnmarshalText(fmt.Appendf(nil, "%d.%04d", n/10000, n%10000)); err != nil || float64(got) != want {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func FuzzNumbers(f *testing.F) {
	for _, seed := range []string{"1_000", "97.5%", "1e308", ".5e-3"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var (
			c Count
			a Positive
			l Level
		)
		if c.UnmarshalText(text) == nil && c < 1 ||
			a.UnmarshalText(text) == nil && !(0 < a && a <= math.MaxFloat64) ||
			l.UnmarshalText(text) == nil && !(0 < l && l < 1) {
			t.Errorf("%q was read out of range: count %v, positive %v, level %v", text, c, a, l)
		}
	})
}
