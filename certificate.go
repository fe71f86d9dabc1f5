package pincer

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/pincer/pincer/internal/product/atomicfile"
)

// certificateWriter makes the folder for certificates, and returns what writes
// one there, or nil if none is to be written. The first failure goes to failure.
func certificateWriter(options Options, failure *error) func(file string, text []byte) {
	dir := options.CertificateDir
	if dir == "" {
		return nil
	} else if !filepath.IsAbs(dir) {
		dir = filepath.Join(options.Dir, dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		*failure = fmt.Errorf("cannot write certificates: %w", err)
		return nil
	}
	var mutex sync.Mutex
	return func(file string, text []byte) {
		err := atomicfile.Write(filepath.Join(dir, file), text)
		mutex.Lock()
		defer mutex.Unlock()
		*failure = cmp.Or(*failure, err)
	}
}
