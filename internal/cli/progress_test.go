package cli

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hashicorp/go-hclog"
)

// watch reports a million more paths each second, on a fake clock, and returns stderr.
func watch(t *testing.T, terminal bool, level hclog.Level, seconds int64) string {
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		env := &Env{stderr: &console{out: &out, terminal: terminal}, Log: hclog.New(&hclog.LoggerOptions{Level: level})}
		progress := env.Progress("path")
		for s := range seconds {
			progress.Update((s+1)*1e6, seconds*1e6)
			if s == 0 {
				fmt.Fprintln(env.stderr, "a message")
			}
			time.Sleep(time.Second)
		}
		progress.Close()
	})
	return strings.NewReplacer("\r"+eraseLine, "<erase>", noWrap, "", wrap, "").Replace(out.String())
}

func TestProgress(t *testing.T) {
	for _, c := range [][2]string{
		{watch(t, false, hclog.Warn, 10), ` 10% of 10,000,000 paths
a message
 60% of 10,000,000 paths, 1.0M/s, 4s left
100% of 10,000,000 paths, 1.0M/s
`},
		{watch(t, true, hclog.Warn, 3), "<erase>██████░░░░░░░░░░░░░░  33% of 3,000,000 paths" +
			"<erase>a message\n" +
			"<erase>█████████████░░░░░░░  66% of 3,000,000 paths, 1.0M/s, 1s left" +
			"<erase>████████████████████ 100% of 3,000,000 paths, 1.0M/s" +
			"<erase>"},
		{watch(t, true, hclog.Error, 2), "a message\n"},
		{brief(850) + " " + brief(12345) + " " + brief(2.5e12), "850 12.3k 2500.0G"},
		{clock(59.6) + " " + clock(18120) + " " + clock(1e6), "1m00s 5h02m 11 days"},
	} {
		if c[0] != c[1] {
			t.Errorf("got  %q\nwant %q", c[0], c[1])
		}
	}
}
