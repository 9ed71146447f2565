package report

import (
	"bytes"
	_ "embed" // For the page's template.
	"encoding/base64"
	"fmt"
	"html/template"
	"regexp"
	"slices"

	"github.com/atomkit/atomkit/bench/internal/measure"
)

// A Section is one chart and its tables: a workload, or a series of them, on one count of
// goroutines.
type Section struct {
	ID, Title, About string
	Chart            []byte // SVG
	Tables           []table
	results          []measure.Result
}

var notInID = regexp.MustCompile(`[^A-Za-z0-9]+`)

// Sections groups the results, and draws their charts.
func Sections(results []measure.Result) (sections []*Section, err error) {
	for _, r := range results {
		name := r.Workload.Series
		if name == "" {
			name = r.Workload.Name
		}
		id := notInID.ReplaceAllString(fmt.Sprint(name, "-", r.Goroutines), "-")
		i := slices.IndexFunc(sections, func(s *Section) bool { return s.ID == id })
		if i < 0 {
			title := fmt.Sprintf("%s, %d goroutines", name, r.Goroutines)
			if r.Goroutines == 1 {
				title = name + ", 1 goroutine"
			}
			sections = append(sections, &Section{ID: id, Title: title, About: r.Workload.About})
			i = len(sections) - 1
		}
		sections[i].results = append(sections[i].results, r)
	}
	for _, s := range sections {
		s.Tables = tablesOf(s.results...)
		if s.Chart, err = chart(s.Title, s.results); err != nil {
			return nil, fmt.Errorf("drawing %s: %w", s.Title, err)
		}
	}
	return sections, nil
}

//go:embed page.html
var pageText string

var page = template.Must(template.New("page").Funcs(template.FuncMap{
	// As an image, nothing in a chart can act as part of the page.
	"image": func(svg []byte) template.URL {
		return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
	},
}).Parse(pageText))

// HTML returns a page that needs no other file.
func HTML(sections []*Section) ([]byte, error) {
	var b bytes.Buffer
	err := page.Execute(&b, struct {
		Heading  string
		Sections []*Section
	}{Heading(), sections})
	return b.Bytes(), err
}
