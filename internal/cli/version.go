package cli

import "runtime/debug"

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
