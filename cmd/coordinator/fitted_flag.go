package main

// A model file in place of a fit.

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/table"
	"github.com/montevar/montevar/sim"
)

// refuseFitting refuses the typed flags that a model file leaves no use for.
func refuseFitting(env *cli.Env, modelFile string) error {
	for _, flag := range cli.FlagNames(priceFlags{}, oneModelFlag{}, modelFlags{}, dependenceFlags{}) {
		if env.Source(flag) == cli.Typed {
			return fmt.Errorf("--%s is for fitting, and %s is fitted already; leave out --%[1]s or --fitted", flag, modelFile)
		}
	}
	return nil
}

// readFitted reads the model file of --fitted, and gives its factors' names.
func readFitted(env *cli.Env, path string) (model *sim.Model, names []string, err error) {
	if err := refuseFitting(env, path); err != nil {
		return nil, nil, err
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) && strings.Contains(path, ",") {
		err = fmt.Errorf("%w; to compare several files, give simulate a --fitted for each", err)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("--fitted: %w", err)
	}
	if model, err = sim.ParseModel(table.UTF8(data)); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, factor := range model.Factors {
		names = append(names, factor.Name)
	}
	return model, names, nil
}

// checkUnused refuses the stresses that need prices beside a model file, unless that comes from a stronger source.
func checkUnused(env *cli.Env, modelFile string, flags ...string) error {
	for _, flag := range flags {
		if env.Source(flag) >= env.Source("fitted") {
			return fmt.Errorf("--%s is for fitting, and %s is fitted already; give --prices in place of --fitted", flag, modelFile)
		}
	}
	return nil
}
