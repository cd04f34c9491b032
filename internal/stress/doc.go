// Package stress asks what a given move of the market would cost: a replay of
// history, or shocks written by hand. It stresses a model before it is simulated:
// its volatilities, its correlations, its first day, or by a fit to a past crisis.
// It also prices liquidity and checks limits.
package stress
