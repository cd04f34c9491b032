package disk

import "golang.org/x/sys/windows"

// FreeSpace is the bytes that this user may still write on a folder's disk.
func FreeSpace(folder string) (bytes float64, known bool) {
	var free uint64
	name, err := windows.UTF16PtrFromString(folder + `\`) // a network share needs the backslash
	if err == nil {
		err = windows.GetDiskFreeSpaceEx(name, &free, nil, nil)
	}
	return float64(free), err == nil
}
