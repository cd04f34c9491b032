package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/montevar/montevar/internal/format"
)

// The limits on a flag's values, from any source. An analysis may have a lower one.
const (
	maxValueBytes = 8192
	maxFlags      = 5000   // on one command line, as the parser's memory grows with their square
	maxValues     = 20_000 // twice the most series
)

// fewerValues are the limits of the lists whose every value is a piece of work.
var fewerValues = map[string]int{"model": 1000, "fitted": 1000, "peers": 100}

func checkFlagCount(args []string) error {
	flags := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return !strings.HasPrefix(arg, "-") })
	if len(flags) > maxFlags {
		return fmt.Errorf("the command line has more than the limit of %s flags; name a folder of prices, or put a long list in a --config file", format.Count(maxFlags))
	}
	return nil
}

// checkSize refuses a list or a value that is too long. It quotes neither.
func checkSize(flag *kong.Flag, values []string) error {
	count, limit := 0, cmp.Or(fewerValues[flag.Name], maxValues)
	for _, value := range values {
		items := []string{value}
		if takesList(flag) && flag.Tag.Sep == ',' {
			items = strings.SplitN(value, ",", limit+1)
		}
		if count += len(items); count > limit {
			return fmt.Errorf("--%s has more than the limit of %s values; give fewer", flag.Name, format.Count(limit))
		}
		for _, item := range items {
			if len(item) > maxValueBytes {
				return fmt.Errorf("--%s: a value is longer than the limit of %s bytes; check its quotes", flag.Name, format.Count(maxValueBytes))
			}
		}
	}
	return nil
}
