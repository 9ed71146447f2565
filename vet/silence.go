package vet

import (
	"go/ast"
	"go/token"
	"regexp"
	"strings"

	"golang.org/x/tools/go/analysis"
)

const directive = "//atomkit:ignore"

// mistyped matches what was meant for the directive. The generator checks its own.
var mistyped = regexp.MustCompile(`(?i)^/[/*]\s*atomkit(\s*[:-]\s*ignore\b|:(ig|in?g|no|vet|skip|allow|disable))`)

// A silence is a directive, and the code that it covers.
type silence struct {
	comment  *ast.Comment
	from, to token.Pos
	used     bool
}

func (c *checker) readComments() {
	for _, file := range c.pass.Files {
		if ast.IsGenerated(file) {
			c.generated = append(c.generated, file)
			continue
		}
		for _, group := range file.Comments {
			for _, comment := range group.List {
				if strings.Fields(comment.Text)[0] == directive {
					from, to := c.covered(file, group, comment)
					c.silences = append(c.silences, &silence{comment: comment, from: from, to: to})
				} else if mistyped.MatchString(comment.Text) {
					c.reports = append(c.reports, analysis.Diagnostic{Pos: comment.Pos(), Message: "this comment silences nothing: write " + directive + ", a space, and the reason"})
				}
			}
		}
	}
}

// covered returns the file, for a comment above the package clause. Otherwise it returns the line
// that the comment ends, or else the one below its group, with all of what starts on that line.
func (c *checker) covered(file *ast.File, group *ast.CommentGroup, comment *ast.Comment) (from, to token.Pos) {
	if comment.Pos() < file.Package {
		return file.FileStart, file.FileEnd
	}
	lines := c.pass.Fset.File(file.Pos())
	lineOf := func(pos token.Pos) int { return lines.PositionFor(pos, false).Line }
	for _, line := range []int{lineOf(comment.Pos()), lineOf(group.End()) + 1} {
		endsCode := false
		ast.Inspect(file, func(n ast.Node) bool {
			if _, isComment := n.(*ast.CommentGroup); n == nil || isComment {
				return false
			}
			if lineOf(n.Pos()) == line {
				from, to = lines.LineStart(line), max(to, n.End())
			}
			endsCode = endsCode || lineOf(n.End()) == line
			return true
		})
		if from.IsValid() || endsCode {
			break
		}
	}
	return from, to
}

// silenced reports whether a directive covers n, or one of the calls that lead to it.
func (c *checker) silenced(f *frame, n ast.Node) (covered bool) {
	for {
		for _, s := range c.silences {
			if s.from <= n.Pos() && n.Pos() < s.to {
				s.used, covered = true, true
			}
		}
		if f == nil || f.site == nil {
			return covered
		}
		f, n = f.caller, f.site
	}
}
