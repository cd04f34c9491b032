package portfolio

import (
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/sim"
)

// checkBooks refuses books that differ only in letter case or spacing, as each half could pass a limit that the whole breaks.
func checkBooks(positions []sim.Position) error {
	firsts := map[string]sim.Position{}
	for _, p := range positions {
		key := strings.ToLower(strings.Join(strings.Fields(p.Book), ""))
		if first, seen := firsts[key]; !seen {
			firsts[key] = p
		} else if first.Book != p.Book {
			return fmt.Errorf("%s: the book %q differs only in letter case or spacing from %q (%s); write them alike, or rename one", p.Source, p.Book, first.Book, first.Source)
		}
	}
	return nil
}

// idWarnings name the first id that two positions of one book have, as results cannot then tell them apart.
func idWarnings(positions []sim.Position) diag.Warnings {
	firsts := map[[2]string]string{}
	for _, p := range positions {
		if p.ID == "" {
			continue
		}
		if first, seen := firsts[[2]string{p.Book, p.ID}]; seen {
			return diag.Warnings{diag.Warnf(diag.RepeatedID, "the id %q is also that of %s; both positions count", p.ID, first).About(p.Source)}
		}
		firsts[[2]string{p.Book, p.ID}] = p.Source
	}
	return nil
}
