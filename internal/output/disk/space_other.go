//go:build !(linux || darwin || freebsd || windows)

package disk

func FreeSpace(string) (bytes float64, known bool) { return 0, false }
