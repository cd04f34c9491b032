// Package examples holds the sample that "coordinator init" writes: synthetic
// prices, a portfolio and a config file.
package examples

import "embed"

//go:generate go run ./generate prices.csv

// Files holds the sample's files at its root.
//
//go:embed README.md montevar.yaml portfolio.csv prices.csv
var Files embed.FS
