package domains

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"unicode"

	"github.com/pincer/pincer/internal/solver/num"
)

// ParseSum reads a linear form such as "i + 2*j - len(s)", and returns its coefficients by name.
// A name has no spaces, and +, - and * only in "->" or within parentheses.
func ParseSum(text string) (map[string]num.Int, error) {
	sum := map[string]num.Int{}
	for rest := strings.TrimSpace(text); rest != ""; {
		coef, name := num.I(1), ""
		if rest[0] == '-' {
			coef = num.I(-1)
		}
		if rest[0] == '-' || rest[0] == '+' {
			rest = rest[1:]
		}
		for more := true; more; rest, more = strings.CutPrefix(rest, "*") {
			var factor string
			factor, rest = cutFactor(rest)
			switch k, isNumber := num.ParseInt(factor); {
			case isNumber:
				coef = coef.Mul(k)
			case factor == "" || strings.ContainsFunc(factor, unicode.IsSpace) || unicode.IsDigit(rune(factor[0])) || factor[0] == '(':
				return nil, fmt.Errorf("expected a name or an integer, as in 'i + 2*j', found %q", factor)
			case name != "":
				return nil, fmt.Errorf("%s*%s is not linear", name, factor)
			default:
				name = factor
			}
		}
		if name != "" { // a constant does not change the direction
			sum[name] = sum[name].Add(coef)
		}
	}
	if maps.DeleteFunc(sum, func(_ string, k num.Int) bool { return k.IsZero() }); len(sum) == 0 {
		return nil, errors.New("the sum has no variable")
	}
	return sum, nil
}

// cutFactor splits text before its first operator.
func cutFactor(text string) (factor, rest string) {
	depth := 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case depth == 0 && strings.ContainsRune("+-*", r) && !strings.HasPrefix(text[i:], "->"):
			return strings.TrimSpace(text[:i]), text[i:]
		}
	}
	return strings.TrimSpace(text), ""
}
