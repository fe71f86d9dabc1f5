package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"testing"
)

// .ci/install-check unpacks and runs the tar archive.
func TestZipHoldsTheProgram(t *testing.T) {
	data, err := packZip("folder", []member{{"pincer.exe", 0o755, []byte("program")}})
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := fs.ReadFile(archive, "folder/pincer.exe"); string(got) != "program" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
