// Package indices works with lists of places in a slice.
package indices

// All lists the places of n items.
func All(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Pick gives the items at some places.
func Pick[T any](items []T, places []int) []T {
	some := make([]T, len(places))
	for k, place := range places {
		some[k] = items[place]
	}
	return some
}
