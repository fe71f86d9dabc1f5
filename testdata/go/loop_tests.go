package cases

type Padding struct{ with byte }

// The loop's last branch leaves it and follows a load, as that of C's do loop may. The invariant is still that of its head.
func (p *Padding) Trim(s []byte) int {
	n := len(s)
	for n > 0 && s[n-1] == p.with { // want reaches n == 0; want invariant 0 <= n && n <= len(s)
		n--
	}
	return n
}
