package queue

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"agon/internal/hint"
)

const (
	jobsStream   = "AGON_JOBS"
	jobsConsumer = "workers"
	blobsBucket  = "agon-blobs"

	// maxAge is how long the broker keeps an order or a blob, so that those of a
	// killed run go away. A run that still needs one sends it again.
	maxAge = 24 * time.Hour
	// maxSlots is the most games that all workers together can ask for.
	maxSlots = 1 << 16

	// A download fails after stallTime with no progress, or transferTime in all.
	stallTime    = 10 * time.Second
	transferTime = time.Hour
)

// ensureStreams creates the stream of orders, its consumer and the object store
// if they are missing, and returns the stream. In a cluster it asks for three
// replicas, and for one if that is refused.
func (l *link) ensureStreams(ctx context.Context) (jobs jetstream.Stream, err error) {
	ctx, cancel := context.WithTimeout(ctx, connectTime)
	defer cancel()
	if l.conn.ConnectedClusterName() != "" {
		jobs, err = l.ensureReplicas(ctx, 3)
	}
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && refusal.ErrorCode != errCodeNoLeader || jobs == nil && err == nil {
		jobs, err = l.ensureReplicas(ctx, 1)
	}
	if lacksJetStream(err) {
		return nil, hint.With(errors.New("the NATS server has no JetStream"), "start it with -js, or put jetstream {} in its configuration")
	}
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		switch refusal.ErrorCode {
		case errCodeNoMemory:
			return nil, hint.With(errors.New("the NATS server gives JetStream no memory, where Agon keeps its list of games"),
				"raise max_memory_store in its configuration; 64MB is plenty")
		case errCodeNoDisk:
			return nil, hint.With(errors.New("the NATS server gives JetStream no disk space, where Agon keeps the bots"),
				"raise max_file_store in its configuration, to more than the size of all bots")
		}
	}
	return jobs, err
}

// JetStream's error codes that the library has no names for.
const (
	errCodeNoLeader jetstream.ErrorCode = 10008 // a cluster's answer during an election
	errCodeNoMemory jetstream.ErrorCode = 10028
	errCodeNoDisk   jetstream.ErrorCode = 10047
)

func lacksJetStream(err error) bool {
	return errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) ||
		errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)
}

func (l *link) ensureReplicas(ctx context.Context, copies int) (jetstream.Stream, error) {
	jobs, err := l.js.Stream(ctx, jobsStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		config := jetstream.StreamConfig{
			Name: jobsStream, Subjects: []string{jobsPrefix + ">"},
			Retention: jetstream.WorkQueuePolicy, MaxAge: maxAge, Replicas: copies,
		}
		if copies == 1 {
			// After a crash no orders are better than orders whose
			// acknowledgements were written only in part.
			config.Storage = jetstream.MemoryStorage
		}
		jobs, err = l.js.CreateStream(ctx, config)
	}
	if err != nil {
		return nil, err
	}
	if _, err = jobs.Consumer(ctx, jobsConsumer); errors.Is(err, jetstream.ErrConsumerNotFound) {
		_, err = jobs.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
			Durable: jobsConsumer, AckWait: leaseTime, MaxAckPending: maxSlots, MaxWaiting: maxSlots,
		})
	}
	if err != nil {
		return nil, err
	}
	if _, err = l.js.ObjectStore(ctx, blobsBucket); errors.Is(err, jetstream.ErrBucketNotFound) {
		_, err = l.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: blobsBucket, TTL: maxAge, Replicas: copies})
	}
	return jobs, err
}

// holds reports whether the object store has an object.
func (l *link) holds(ctx context.Context, name string) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, askTime)
	defer cancel()
	store, err := l.js.ObjectStore(ctx, blobsBucket)
	if err == nil {
		_, err = store.GetInfo(ctx, name)
	}
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return false, nil
	}
	return err == nil, err
}

// upload stores an object, in place of any other of that name.
func (l *link) upload(ctx context.Context, name string, contents io.Reader) error {
	store, err := l.js.ObjectStore(ctx, blobsBucket)
	if err == nil {
		_, err = store.Put(ctx, jetstream.ObjectMeta{Name: name}, contents)
	}
	return err
}

// discard removes an object. If that fails, the object expires after maxAge.
func (l *link) discard(ctx context.Context, name string) {
	if store, err := l.js.ObjectStore(ctx, blobsBucket); err == nil {
		store.Delete(ctx, name)
	}
}

// download returns an object's contents, or its failure through Read. The
// library's own reader heeds neither a cancellation nor a stall, so it is kept
// behind a pipe.
func (l *link) download(ctx context.Context, name string) io.ReadCloser {
	ctx, abort := context.WithCancelCause(ctx)
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { writer.CloseWithError(context.Cause(ctx)) })
	stall := time.AfterFunc(stallTime, func() { abort(fmt.Errorf("nothing came for %v", stallTime)) })
	go func() {
		defer abort(nil)
		defer stall.Stop()
		writer.CloseWithError(l.copyObject(ctx, name, progressWriter{writer, stall}))
	}()
	return reader
}

func (l *link) copyObject(ctx context.Context, name string, to io.Writer) error {
	ctx, cancel := context.WithTimeout(ctx, transferTime)
	defer cancel()
	store, err := l.js.ObjectStore(ctx, blobsBucket)
	if err != nil {
		return err
	}
	object, err := store.Get(ctx, name)
	if err != nil {
		return err
	}
	defer object.Close()
	_, err = io.Copy(to, object)
	return err
}

type progressWriter struct {
	io.Writer
	stall *time.Timer
}

func (p progressWriter) Write(b []byte) (int, error) {
	p.stall.Reset(stallTime)
	return p.Writer.Write(b)
}
