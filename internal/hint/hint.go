// Package hint attaches advice to an error: the error names the cause, and
// the hint says what to do about it.
package hint

import "errors"

type hinted struct {
	error
	advice string
}

func (h hinted) Unwrap() error { return h.error }

// With returns err carrying advice. It returns nil if err is nil.
func With(err error, advice string) error {
	if err == nil {
		return nil
	}
	return hinted{err, advice}
}

// Of returns the outermost advice in err's chain, or "" if there is none.
func Of(err error) string {
	if h, ok := errors.AsType[hinted](err); ok {
		return h.advice
	}
	return ""
}
