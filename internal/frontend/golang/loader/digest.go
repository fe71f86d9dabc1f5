package loader

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
)

// Fingerprint returns a hash of the sources and the target of p and of all that it imports. It is
// the same wherever the files lie.
func (p *Package) Fingerprint() [sha256.Size]byte { return p.fingerprint() }

// Digest returns a hash of all that the analysis of p depends on: the fingerprint, the places of
// the files, and what cgo makes of them on this machine.
func (p *Package) Digest() [sha256.Size]byte { return p.digest() }

func (p *Package) hashContents() [sha256.Size]byte {
	h, e := sha256.New(), p.environment
	fmt.Fprintf(h, "%q %q %q %q %q\n", p.ID, p.goVersion(), e.GOOS, e.GOARCH, e.GOEXPERIMENT)
	for _, name := range slices.Concat(p.listed.GoFiles, p.listed.OtherFiles) {
		fmt.Fprintf(h, "%q %x\n", filepath.Base(name), p.hashFile(name))
	}
	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		fmt.Fprintf(h, "%q %x\n", path, p.imports[path].Fingerprint())
	}
	return [sha256.Size]byte(h.Sum(nil))
}

func (p *Package) hashPlaces() [sha256.Size]byte {
	h := sha256.New()
	fmt.Fprintf(h, "%x %v %v %q\n", p.Fingerprint(), p.listed.TypesSizes, p.listed.Errors, p.listed.CompiledGoFiles)
	for _, name := range p.listed.CompiledGoFiles {
		if !slices.Contains(p.listed.GoFiles, name) {
			fmt.Fprintf(h, "%x\n", p.hashFile(name))
		}
	}
	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		fmt.Fprintf(h, "%x\n", p.imports[path].Digest())
	}
	return [sha256.Size]byte(h.Sum(nil))
}

// hashFile returns zeros for a file that cannot be read.
func (p *Package) hashFile(name string) (sum [sha256.Size]byte) {
	content, err := p.environment.overlay.ReadFile(name)
	if err != nil {
		return sum
	}
	return sha256.Sum256(content)
}
