// Package examples holds the sample that "coordinator init" writes: synthetic
// prices, portfolios and a config file.
package examples

import "embed"

//go:generate go run ./generate prices.csv

// Files holds the sample's files at its root.
//
//go:embed README.md limits.csv montevar.yaml portfolio.csv prices.csv rates.csv scenarios.yaml
var Files embed.FS
