package gen

import (
	"cmp"
	"go/token"
	"slices"
	"strings"
)

// A Refusal is a place in the source that keeps the generator from writing anything.
type Refusal struct {
	Position token.Position
	Twin     string   // that was to be written; "" for a mistake that concerns none
	Calls    []string // that lead there, from a method of the twin
	Reason   string
	Advice   string
}

const (
	useReplica       = "use package replica"
	useTransactional = "use //atomkit:transactional"
)

func (r *Refusal) Error() string {
	text := r.Position.String() + ": "
	if r.Twin != "" {
		text += r.Twin + ": "
	}
	if text += r.Reason; len(r.Calls) > 0 {
		text += "\n\tin " + strings.Join(r.Calls, ", which calls ")
	}
	if r.Advice != "" {
		text += "\n\tinstead: " + r.Advice
	}
	return text
}

// Refusals is the error of [Generate] for source that it cannot translate.
type Refusals []*Refusal

func (rs Refusals) Error() string {
	texts := make([]string, len(rs))
	for i, r := range rs {
		texts[i] = r.Error()
	}
	return strings.Join(texts, "\n")
}

// add keeps one refusal for a place and a twin: the one with the shortest chain of calls.
func (rs *Refusals) add(news ...*Refusal) {
	for _, r := range news {
		i := slices.IndexFunc(*rs, func(old *Refusal) bool {
			return old.Position.Filename == r.Position.Filename && old.Position.Line == r.Position.Line && old.Twin == r.Twin &&
				(old.Reason == r.Reason || old.Position == r.Position)
		})
		if i < 0 {
			*rs = append(*rs, r)
		} else if len(r.Calls) < len((*rs)[i].Calls) {
			(*rs)[i] = r
		}
	}
}

func (rs Refusals) sort() {
	slices.SortStableFunc(rs, func(a, b *Refusal) int {
		return cmp.Or(cmp.Compare(a.Position.Filename, b.Position.Filename), a.Position.Line-b.Position.Line, a.Position.Column-b.Position.Column)
	})
}
