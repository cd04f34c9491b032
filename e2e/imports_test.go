package e2e

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// stages are in the order of the data's flow, as in docs/architecture.md. A package may import
// those of its own stage and of earlier ones. A folder stands for all below it that are not listed themselves.
var stages = [][]string{
	{"internal/num", "internal/diag", "internal/format"},
	{"internal/data"},
	{"internal/instrument"},
	{"internal/model"},
	{"internal/engine"},
	{"sim"},
	// These make or combine what sim takes, and so need its public types.
	{"internal/data/portfolio", "internal/model/fit", "internal/model/describe", "internal/engine/study"},
	{"internal/analysis/risk", "internal/analysis/backtest", "internal/analysis/scenario", "internal/analysis/overlay", "internal/analysis/limits", "internal/analysis/sensitivity"},
	{"internal/result"},
	{"internal/analysis"},
	{"internal/output"},
	{"jobs"},
	{"internal/cluster"},
	{"internal/cli"},
	{"cmd", "examples", "bench", "release", "e2e", "deploy", "internal/testutil"},
}

const module = "github.com/montevar/montevar/"

// stageOf is the stage of the longest folder that holds a package, or −1.
func stageOf(pkg string) int {
	stage, longest := -1, ""
	for i, folders := range stages {
		for _, folder := range folders {
			if strings.HasPrefix(pkg+"/", module+folder+"/") && len(folder) > len(longest) {
				stage, longest = i, folder
			}
		}
	}
	return stage
}

// listPackages gives a list, such as Imports, of each of the module's packages.
func listPackages(t *testing.T, field string) map[string][]string {
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	lists := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		lists[words[0]] = words[1:]
	}
	return lists
}

func TestImportsFollowTheData(t *testing.T) {
	for pkg, imports := range listPackages(t, "Imports") {
		if stageOf(pkg) < 0 {
			t.Errorf("%s is in no stage; add it to one", pkg)
		}
		for _, imported := range imports {
			if stageOf(imported) > stageOf(pkg) {
				t.Errorf("%s imports %s, which comes later in the data's flow", pkg, imported)
			}
			if pkg == module+"jobs" && strings.HasPrefix(imported, module) {
				t.Errorf("jobs imports %s, and must know no finance", imported)
			}
		}
	}
}

func TestOnlyTheLastStagesLinkNATSAndKong(t *testing.T) {
	firstToLink := map[string]string{
		"github.com/nats-io/nats.go":     "jobs",
		"github.com/nats-io/nats-server": "internal/cluster",
		"github.com/alecthomas/kong":     "internal/cli",
	}
	dependencies := listPackages(t, "Deps")
	for library, first := range firstToLink {
		for pkg, all := range dependencies {
			links := slices.ContainsFunc(all, func(dependency string) bool { return strings.HasPrefix(dependency, library) })
			switch {
			case links && stageOf(pkg) < stageOf(module+first):
				t.Errorf("%s links %s", pkg, library)
			case !links && pkg == module+first:
				t.Errorf("%s does not link %s; correct this test", pkg, library)
			}
		}
	}
}
