package jobs

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// transferTime allows five seconds, and one more for each megabyte.
func transferTime(size uint64) time.Duration {
	return 5*time.Second + time.Duration(size)*time.Microsecond
}

func (c *Client) putBlob(ctx context.Context, name string, data []byte) error {
	ctx, cancel := context.WithTimeout(ctx, transferTime(uint64(len(data))))
	defer cancel()
	_, err := c.blobs.PutBytes(ctx, name, data)
	return err
}

func (c *Client) getBlob(ctx context.Context, name string) ([]byte, error) {
	info, err := c.blobs.GetInfo(ctx, name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil, ErrNotFound
	} else if err != nil {
		return nil, err
	}
	// A download that is cancelled while it subscribes leaves the library a goroutine
	// stuck on a pipe, so it gets a beat's grace.
	download, cancel := context.WithTimeout(context.WithoutCancel(ctx), transferTime(info.Size))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(c.beat, cancel) })()
	return c.blobs.GetBytes(download, name)
}

// pack readies data for a message: as its body if it fits, and otherwise as a blob
// under a name that is written once.
func (c *Client) pack(ctx context.Context, token string, data []byte) (body []byte, blob string, err error) {
	if int64(len(data)) <= c.conn.MaxPayload()/2 {
		return data, "", nil
	}
	blob = token + "." + rand.Text()
	return nil, blob, c.putBlob(ctx, blob, data)
}

// unpack is the inverse of pack.
func (c *Client) unpack(ctx context.Context, body []byte, blob string) ([]byte, error) {
	if blob == "" {
		return body, nil
	}
	return c.getBlob(ctx, blob)
}

// deleteBlob also purges the marker that a deletion leaves, or markers would pile
// up with the tasks.
func (c *Client) deleteBlob(ctx context.Context, name string) error {
	if err := c.blobs.Delete(ctx, name); err != nil && !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	}
	stream, err := c.js.Stream(ctx, "OBJ_"+blobBucket)
	if err != nil {
		return err
	}
	marker := "$O." + blobBucket + ".M." + base64.URLEncoding.EncodeToString([]byte(name))
	return stream.Purge(ctx, jetstream.WithPurgeSubject(marker))
}

// deleteBlobs deletes all of a run's blobs but those to keep.
func (c *Client) deleteBlobs(ctx context.Context, token string, keep ...string) error {
	listing, cancel := context.WithTimeout(ctx, transferTime(0))
	defer cancel()
	infos, err := c.blobs.List(listing)
	if err != nil && !errors.Is(err, jetstream.ErrNoObjectsFound) {
		return err
	}
	for _, info := range infos {
		if strings.HasPrefix(info.Name, token+".") && !slices.Contains(keep, info.Name) {
			if err := c.deleteBlob(ctx, info.Name); err != nil {
				return err
			}
		}
	}
	return nil
}
