package cli

import (
	"slices"
	"testing"
)

// The sample stands for users' files, so it never changes. A test in e2e gives each of its values to the programs.
func TestConfigOfVersion1(t *testing.T) {
	const path = "testdata/config-v1.yaml"
	c, err := readConfig(path)
	if err != nil || len(c.entries) != 86 {
		t.Fatalf("read %d keys, %v", len(c.entries), err)
	}
	if got := c.entries["replay"].values; !slices.Equal(got, []string{"lehman", "2020-03-06:2020-03-16"}) {
		t.Errorf("replay is %q", got)
	}
	const want = "prices=[testdata/stocks.csv testdata/rates/fx.csv] paths=1000000/1 level=[0.95 0.975 0.999] as-of=2024-12-31 json=true;"
	if code, got := runProbe(t.Context(), &probe{}, "--log-level off --config "+path); code != 0 || got != want {
		t.Errorf("got %d and %s, want %s", code, got, want)
	}
}
