package shared

import (
	"bytes"
	"runtime"
)

// Bubble returns the number of the caller's synctest bubble, or 0 if it is in none. In a bubble it
// takes microseconds, for only the first line of a stack trace tells.
func Bubble() (id uint64) {
	if _, bubbled := Clock(); !bubbled {
		return 0
	}
	trace := make([]byte, 128)
	_, digits, _ := bytes.Cut(trace[:runtime.Stack(trace, false)], []byte("synctest bubble "))
	for ; len(digits) > 0 && '0' <= digits[0] && digits[0] <= '9'; digits = digits[1:] {
		id = 10*id + uint64(digits[0]-'0')
	}
	return id
}

// MayUse reports whether the caller may use a channel that was made in that bubble. If it may
// not and does, the runtime ends the process.
func MayUse(bubble uint64) bool { return bubble == 0 || bubble == Bubble() }
