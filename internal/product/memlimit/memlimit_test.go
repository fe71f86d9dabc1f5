package memlimit

import (
	"context"
	"errors"
	"io"
	"math"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
)

func TestAvailableIsTheLeastLimit(t *testing.T) {
	root := fstest.MapFS{}
	for _, step := range []struct {
		file, text string
		want       int64
	}{
		{"proc/self/limits", "Max data size  unlimited  unlimited  bytes\n", math.MaxInt64},
		{"proc/meminfo", "MemTotal:  8388608 kB\nMemFree: 1 kB\n", 8 << 30},
		{"proc/self/cgroup", "1:cpu:/\n0::/job\n", 8 << 30},
		{"sys/fs/cgroup/job/memory.max", "max\n", 8 << 30},
		{"sys/fs/cgroup/job/memory.max", "4294967296\n", 4 << 30},
		{"proc/self/status", "VmSize:  901120 kB\n", 4 << 30},
		{"proc/self/limits", "Max address space  4294967296  unlimited  bytes\n", 3 << 30},
	} {
		root[step.file] = &fstest.MapFile{Data: []byte(step.text)}
		if got := available(root).least(); got != step.want {
			t.Errorf("with %s: got %d, want %d", step.file, got, step.want)
		}
	}
}

func TestGuard(t *testing.T) {
	const size = 64 << 20
	limit := amount{size, math.MaxInt64}
	if err := guard(t.Context(), limit, func(context.Context) error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("modest work: got %v, want its own error", err)
	}
	err := guard(t.Context(), limit, func(ctx context.Context) error {
		held := make([]byte, size)
		<-ctx.Done()
		runtime.KeepAlive(held)
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "close to the 64 MiB") {
		t.Errorf("greedy work: got %v", err)
	}
}
