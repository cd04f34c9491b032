package suggest

import (
	"fmt"
	"regexp"
	"strings"
)

// scaled matches a heading that may state a unit.
var scaled = regexp.MustCompile(`[(\[]|000|[ _](k|m|mm|mn|bn|bps?|thousands?|millions?)$`)

// Column is [Hint] for a heading. Renaming a column keeps its numbers, so a name is offered only for a
// typing mistake: not "rate" for Date, nor "limit" for "limit (m)".
func Column(heading string, known []string) string {
	heading = strings.ToLower(heading)
	for _, name := range known {
		if Mistyped(heading, name) {
			return fmt.Sprintf("did you mean %q?", name)
		}
	}
	cure := "remove it"
	if scaled.MatchString(heading) {
		cure += ", or convert its numbers to the unit of a known column and rename it"
	}
	return cure + "; the known columns are " + strings.Join(known, ", ")
}

// Mistyped allows one typing mistake, after the first letter of a word of four or more. An added last
// letter may be a unit, unless it is s.
func Mistyped(typed, name string) bool {
	if extra, longer := strings.CutPrefix(typed, name); longer {
		return extra == "s"
	}
	return len(typed) >= 4 && typed[0] == name[0] && distance([]rune(typed), []rune(name)) == 1
}
