package cli

import (
	"bufio"
	"io"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/montevar/montevar/internal/diag/stage"
)

func TestASlowSetUpShowsItsStages(t *testing.T) {
	shown, out := io.Pipe()
	env := &Env{stderr: newConsole(out), Log: hclog.New(&hclog.LoggerOptions{Level: hclog.Warn})}
	watched := stage.Watch(t.Context(), env.watchSetUp)
	_, end := stage.SetUp(watched)
	end() // A quick one would block here, if it wrote.

	ctx, end := stage.SetUp(watched)
	defer end()
	defer shown.Close()
	lines := bufio.NewScanner(shown)
	stage.Begin(watched, "a worker's fit")
	if lines.Scan(); lines.Text() != "reading the files" {
		t.Errorf("it began with %q", lines.Text())
	}
	_ = stage.Each(ctx, "fitting", 1, func(int) error {
		if lines.Scan(); lines.Text() != "fitting: 0 of 1" {
			t.Errorf("it went on with %q", lines.Text())
		}
		return nil
	})
}
