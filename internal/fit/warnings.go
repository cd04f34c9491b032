package fit

import (
	"fmt"
	"regexp"
	"strings"
)

const (
	mostApart  = 3  // like warnings that still get a line each
	mostListed = 20 // names that a list spells out
)

var figures = regexp.MustCompile(`-?\d[\d.e+-]*`)

// Form is a warning without its figures.
func Form(warning string) string { return figures.ReplaceAllString(warning, "") }

// Warnings gathers the series' warnings. Those that differ only in their figures
// are alike, and many alike share a line.
type Warnings struct {
	groups []*warningGroup // in order of first appearance
	byForm map[string]*warningGroup
}

type warningGroup struct{ names, texts []string }

// Add takes one series' warnings, which do not name it.
func (w *Warnings) Add(name string, texts []string) {
	if w.byForm == nil {
		w.byForm = map[string]*warningGroup{}
	}
	for _, text := range texts {
		form := Form(text)
		group := w.byForm[form]
		if group == nil {
			group = &warningGroup{}
			w.groups, w.byForm[form] = append(w.groups, group), group
		}
		group.names, group.texts = append(group.names, name), append(group.texts, text)
	}
}

// Lines is never nil, so that JSON shows a list.
func (w *Warnings) Lines() []string {
	lines := []string{}
	for _, g := range w.groups {
		if len(g.names) > mostApart {
			lines = append(lines, fmt.Sprintf("%s: %s; likewise %s", g.names[0], g.texts[0], listNames(g.names[1:])))
			continue
		}
		for i, name := range g.names {
			lines = append(lines, name+": "+g.texts[i])
		}
	}
	return lines
}

func listNames(names []string) string {
	if len(names) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostListed], ", "), len(names)-mostListed)
	}
	return strings.Join(names, ", ")
}
