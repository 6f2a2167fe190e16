package limit

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"time"
)

func endsWith(t *testing.T, b *Budget, want error) {
	t.Helper()
	<-b.Context().Done()
	for !b.Spent() {
		runtime.Gosched()
	}
	if !errors.Is(b.Err(), want) {
		t.Errorf("got %v, want %v", b.Err(), want)
	}
}

func TestTimeReachesParts(t *testing.T) {
	endsWith(t, New(t.Context(), time.Millisecond, 0, nil).Part(0), ErrTime)
}

func TestPartEndsAlone(t *testing.T) {
	whole := None()
	endsWith(t, whole.Part(time.Millisecond), ErrTime)
	if whole.Spent() || whole.Err() != nil {
		t.Error("a part ended the whole")
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	b := New(ctx, 0, 0, nil)
	cancel()
	endsWith(t, b, ErrInterrupted)
}

func TestReserve(t *testing.T) {
	b := New(t.Context(), 0, 1<<30, nil)
	if !b.Reserve(600 << 20) {
		t.Fatal("the first table must fit")
	}
	if b.Release(600 << 20); !b.Reserve(600<<20) || b.Reserve(600<<20) {
		t.Fatal("one table must fit, and two must not")
	}
	endsWith(t, b, ErrMemory)
}

func TestHeapIsWatched(t *testing.T) {
	held := make([]byte, 32<<20)
	endsWith(t, New(t.Context(), 0, 16<<20, nil), ErrMemory)
	runtime.KeepAlive(held)
}
