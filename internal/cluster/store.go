package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/output/disk"
)

// The folder in which a broker keeps its streams, and its disk.

const (
	lockName     = "lock"
	receiptsName = "receipts"
)

// StoreEntries are the names that a store takes in its folder.
var StoreEntries = []string{"jetstream", lockName, receiptsName}

// unlimitedStore leaves the limit to the disk. At the server's own, a share of the
// space that was free at its start, it would turn clients away as if for a moment.
const unlimitedStore = 1 << 60

// claimStore locks the folder, or makes a temporary one that release removes.
func claimStore(folder string) (_ string, release func() error, err error) {
	if folder == "" {
		if folder, err = os.MkdirTemp("", "montevar-"); err != nil {
			return "", nil, fmt.Errorf("the broker needs a temporary folder: %w; set TMPDIR to one that can be written", err)
		}
		return folder, func() error { return os.RemoveAll(folder) }, nil
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", nil, cmp.Or(fullDisk(folder, err.Error()), diag.BadInput(fmt.Errorf("the store %q cannot be used: %w", folder, err)))
	}
	lock, err := os.OpenFile(filepath.Join(folder, lockName), os.O_CREATE|os.O_RDWR, 0o600)
	if err == nil {
		if err = disk.Lock(lock); err == nil {
			return folder, lock.Close, nil
		}
		lock.Close()
	}
	if errors.Is(err, disk.ErrLocked) {
		return "", nil, fmt.Errorf("the store %q is in use by another run or broker; wait for it to end, or choose another folder", folder)
	}
	return "", nil, cmp.Or(fullDisk(folder, err.Error()), fmt.Errorf("locking the store: %w", err))
}

// dropConsumers removes the broker's notes of which worker has which task. An embedded
// broker's workers ended with it, and a note that is cut short would stop its queue for good.
func dropConsumers(store string) {
	folders, _ := fs.Glob(os.DirFS(store), "jetstream/$G/streams/*montevar_*/obs/*")
	for _, folder := range folders {
		_ = os.RemoveAll(filepath.Join(store, folder))
	}
}

// noRoom matches the words of Unix and of Windows, as the server passes on only text.
var noRoom = regexp.MustCompile(`(?i)no space left on device|dis[ck] quota exceeded|file too large|not enough space on the disk|the disk is full`)

// fullDisk is nil if a trouble with the store is of another kind.
func fullDisk(store, trouble string) error {
	cause := noRoom.FindString(trouble)
	if cause == "" {
		return nil
	}
	return fmt.Errorf("the disk that holds %s is full (%s); free some space on it, or choose another --store", disk.Locate(store).Path, cause)
}

// watchDisk gives a context that ends when notice is told of a full disk.
func watchDisk(store string) (writable context.Context, notice func(trouble string)) {
	writable, fail := context.WithCancelCause(context.Background())
	return writable, func(trouble string) {
		if err := fullDisk(store, trouble); err != nil {
			fail(err)
		}
	}
}

// whileWritable stops work that writes to the embedded broker once its disk is full, and gives that as the cause.
func (c *Cluster) whileWritable(ctx context.Context, work func(context.Context) error) error {
	if c.broker == nil {
		return work(ctx)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(c.broker.writable, stop)()
	err := work(ctx)
	if err == nil {
		return nil
	}
	return cmp.Or(context.Cause(c.broker.writable), err)
}
