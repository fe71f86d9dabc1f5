// Package textio reads text as editors and shells really save it, and gives
// every reader one way to say where its input is wrong.
//
// Whatever passes through here comes out without a byte-order mark, as UTF-8 if
// it was UTF-16, and with "\n" for each "\r\n" or lone "\r". Other bytes are left alone.
package textio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MaxSize is the size in bytes of the largest file that is read whole.
const MaxSize = 1 << 30

// StdinName stands for standard input in messages and reports.
const StdinName = "<stdin>"

// ReadFile returns the decoded text of a file. Its errors are of type [*Error].
func ReadFile(path string) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var size int64
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	return readLimited(path, f, size, MaxSize)
}

// ReadAll returns the decoded text of r, which errors call name.
func ReadAll(name string, r io.Reader) ([]byte, error) {
	return readLimited(name, r, 0, MaxSize)
}

// ReadAtMost is like [ReadAll], with a limit of its own: some whole number of MiB, in bytes.
func ReadAtMost(name string, r io.Reader, limit int64) ([]byte, error) {
	return readLimited(name, r, 0, limit)
}

// Open opens a file to be streamed through [NewReader]. Its errors are of type [*Error].
func Open(path string) (*os.File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		f.Close()
		return nil, Errorf(path, 1, 1, "is a directory, not a file")
	}
	return f, nil
}

func readLimited(name string, r io.Reader, size, limit int64) ([]byte, error) {
	if size <= limit {
		raw, err := readChunks(io.LimitReader(r, limit+1), size)
		if err != nil {
			return nil, fileError(name, err)
		}
		var total int64
		for _, chunk := range raw {
			total += int64(len(chunk))
		}
		switch {
		case len(raw) == 1 && total <= limit:
			return Decode(name, raw[0])
		case total <= limit:
			return Decode(name, bytes.Join(raw, nil))
		}
	}
	return nil, Errorf(name, 1, 1, "input is larger than the limit of %d MiB", limit>>20)
}

// readChunks never copies what it has read, so that refusing an endless stream
// costs no more memory than the limit itself.
func readChunks(r io.Reader, expected int64) ([][]byte, error) {
	var chunks [][]byte
	for size := max(expected+1, 4<<10); ; size = min(2*size, 16<<20) {
		chunk := make([]byte, size)
		n, err := io.ReadFull(r, chunk)
		chunks = append(chunks, chunk[:n])
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return chunks, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// Decode returns the text that raw encodes. The result may share memory with
// raw, which is not modified.
func Decode(name string, raw []byte) ([]byte, error) {
	if enc, mark := sniff(raw); enc == utf8Encoding {
		return withLineFeeds(raw[mark:]), nil
	}
	text, err := io.ReadAll(NewReader(bytes.NewReader(raw)))
	if err != nil {
		return nil, ErrorAt(name, text, len(text), "%w", err)
	}
	return text, nil
}

func fileError(path string, err error) *Error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Error{File: path, Line: 1, Column: 1, Err: fmt.Errorf("cannot read: %w", err)}
}
