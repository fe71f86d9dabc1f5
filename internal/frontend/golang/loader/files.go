package loader

// Files returns the paths of the Go files that belong to p under the build constraints.
func (p *Package) Files() []string { return p.listed.GoFiles }
