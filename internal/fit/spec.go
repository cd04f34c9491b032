package fit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/dist"
	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/internal/vol"
)

// constant is the filter of a model that names none.
const constant = "constant"

// A Spec is a model of one series: a volatility filter and a law.
type Spec struct {
	Filter string
	Law    dist.Family
}

// ParseSpec reads a model's name: FILTER-LAW, or a bare law, which has the
// constant filter.
func ParseSpec(name string) (Spec, error) {
	s, err := parseSpec(name)
	if err != nil {
		return Spec{}, fmt.Errorf("--model %q: %w", name, err)
	}
	return s, nil
}

func parseSpec(name string) (Spec, error) {
	if slices.Contains(vol.Kinds(), name) {
		return Spec{}, fmt.Errorf("a filter needs a law, as in %s-normal; the laws are %s", name, strings.Join(dist.Kinds(), ", "))
	}
	filter, law, paired := strings.Cut(name, "-")
	if !paired {
		filter, law = constant, name
	}
	if !slices.Contains(vol.Kinds(), filter) {
		return Spec{}, fmt.Errorf("unknown filter %q; %s", filter, suggest.Hint(filter, vol.Kinds()))
	}
	family, err := dist.Lookup(law)
	if err != nil {
		return Spec{}, err
	}
	if !family.Filtered() && filter != constant {
		return Spec{}, fmt.Errorf("the %s law describes the returns themselves, so it takes no filter; use --model %[1]s", law)
	}
	return Spec{filter, family}, nil
}

// String gives the model's shortest name.
func (s Spec) String() string {
	if s.Filter == constant {
		return s.Law.Kind
	}
	return s.Filter + "-" + s.Law.Kind
}
