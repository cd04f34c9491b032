package diag

import (
	"fmt"
	"strings"
)

// mostProblems is how many problems a refusal spells out.
const mostProblems = 100

// Problems gathers what is wrong with one input, so that a single refusal tells all. The zero value is ready to use.
type Problems struct {
	listed []error
	count  int
}

// Add ignores nil.
func (p *Problems) Add(errs ...error) {
	for _, err := range errs {
		if err != nil {
			if p.count++; p.count <= mostProblems {
				p.listed = append(p.listed, err)
			}
		}
	}
}

// Err is nil, the only problem, or a list of the problems of the subject, one a line.
func (p *Problems) Err(subject string) error {
	switch p.count {
	case 0:
		return nil
	case 1:
		return p.listed[0]
	}
	format, args := "%s has %d problems:"+strings.Repeat("\n  %w", len(p.listed)), []any{subject, p.count}
	for _, err := range p.listed {
		args = append(args, err)
	}
	if more := p.count - len(p.listed); more > 0 {
		format += fmt.Sprintf("\n  and %d more", more)
	}
	return Errorf(format, args...)
}
