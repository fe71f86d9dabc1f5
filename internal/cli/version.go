package cli

import (
	"runtime/debug"
	"strings"

	"github.com/pincer/pincer/internal/product/cache"
)

// releaseVersion is set by the linker in a release archive.
var releaseVersion string

// version returns the release, or else the module version that the go command recorded.
func version() string {
	if releaseVersion != "" {
		return releaseVersion
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// exactVersion also tells apart the builds that have no version of their own.
func exactVersion() string {
	v := version()
	if v != "(devel)" && !strings.HasSuffix(v, "+dirty") {
		return v
	}
	build, _ := cache.BinaryIdentity() // without it, the version is all there is
	return v + string(build)
}
