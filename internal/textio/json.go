package textio

import (
	"bytes"
	"encoding/json"
	"errors"
	"unicode/utf8"
)

// UnmarshalJSON is json.Unmarshal with errors of type [*Error] that call the text name.
func UnmarshalJSON[T any](name string, text []byte, value *T) error {
	if len(bytes.TrimSpace(text)) == 0 {
		return Errorf(name, 1, 1, "expected JSON, but the file is empty")
	}
	if !utf8.Valid(text) { // the decoder would silently replace such bytes
		return ErrorAt(name, text, bytes.IndexRune(text, utf8.RuneError), "invalid UTF-8: save the file as UTF-8")
	}
	err := json.Unmarshal(text, value)
	if err == nil {
		return nil
	}
	if at := bytes.Index(text, []byte("\n<<<<<<< ")); at >= 0 {
		return ErrorAt(name, text, at+1, "unresolved merge conflict")
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return ErrorAt(name, text, int(syntax.Offset)-1, "invalid JSON: %w", err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return Errorf(name, 1, 1, "expected a JSON object, found %s", mismatch.Value)
		}
		return ErrorAt(name, text, int(mismatch.Offset)-1, "%q cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	return Errorf(name, 1, 1, "invalid JSON: %w", err)
}

// ErrorNear returns an error at the first place where text holds the JSON
// string quoted, or else at its start. It suits faults found after decoding.
func ErrorNear(name string, text []byte, quoted string, err error) *Error {
	var needle bytes.Buffer
	encoder := json.NewEncoder(&needle)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(quoted) // a string always encodes
	return ErrorAt(name, text, bytes.Index(text, bytes.TrimSpace(needle.Bytes())), "%w", err)
}
