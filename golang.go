package pincer

import (
	"context"
	"errors"
)

func analyzeGo(context.Context, []string, Options) (findings, error) {
	return findings{}, errors.ErrUnsupported
}
