// Package query decodes the escapes of a URL. It has the fault that the README finds.
package query

import "strconv"

// Unescape replaces each %XX by its byte.
func Unescape(s string) ([]byte, error) {
	out, n := make([]byte, len(s)), 0
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '%' && i+2 <= len(s) {
			code, err := strconv.ParseUint(s[i+1:i+3], 16, 8)
			if err != nil {
				return nil, err
			}
			c, i = byte(code&0xff), i+2
		}
		out[n] = c
		n++
	}
	return out[:n], nil
}
