package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/montevar/montevar/sim"
)

// Version names the build, by its tag or commit, and the engine.
func Version() string {
	build := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		build = info.Main.Version
	}
	return fmt.Sprintf("%s, engine %s, %s %s/%s", build, sim.Engine, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
