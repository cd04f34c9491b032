package jobs

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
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

// errPartBlob comes from a replica that lags, or a blob that is being deleted.
var errPartBlob = errors.New("the broker lacks a part of a blob")

// getBlob asks for each chunk. The library would create a consumer, which swamps
// the broker when a thousand workers want a plan at once.
func (c *Client) getBlob(ctx context.Context, name string) ([]byte, error) {
	info, err := c.blobs.GetInfo(ctx, name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil, ErrNotFound
	} else if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, transferTime(info.Size))
	defer cancel()
	var chunks [][]byte
	sum, subject := sha256.New(), jetstream.WithGetMsgSubject("$O."+blobBucket+".C."+info.NUID)
	for next := uint64(1); len(chunks) < int(info.Chunks); {
		chunk, err := c.chunks.GetMsg(ctx, next, subject)
		switch missing := errors.Is(err, jetstream.ErrMsgNotFound); {
		case missing && c.conn.IsConnected() && c.conn.ConnectedClusterName() == "": // no replica can be behind, so it is lost
			return nil, ErrNotFound
		case missing:
			return nil, errPartBlob
		case err != nil:
			return nil, err
		}
		sum.Write(chunk.Data)
		chunks, next = append(chunks, chunk.Data), chunk.Sequence+1
	}
	if jetstream.GetObjectDigestValue(sum) != info.Digest {
		return nil, jetstream.ErrDigestMismatch
	}
	return slices.Concat(chunks...), nil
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
	marker := "$O." + blobBucket + ".M." + base64.URLEncoding.EncodeToString([]byte(name))
	return c.chunks.Purge(ctx, jetstream.WithPurgeSubject(marker))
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
