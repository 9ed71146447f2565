package main

import (
	"maps"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/atomkit/atomkit/universal/replica"
)

// A Table is ordinary sequential code. It maps the prefixes of paths to targets.
type Table map[string]string

// Lookup returns the target of the longest prefix of p that ends where a segment does.
func (t Table) Lookup(p string) (target string, ok bool) {
	for p = clean(p); ; p = path.Dir(p) {
		if target, ok = t[p]; ok || p == "/" {
			return target, ok
		}
	}
}

// A Route sends the paths under Prefix to Target.
type Route struct{ Prefix, Target string }

// Set adds or replaces a route, and reports whether it is new.
func (t Table) Set(r Route) bool {
	_, had := t[clean(r.Prefix)]
	t[clean(r.Prefix)] = r.Target
	return !had
}

// Delete removes a route, and reports whether there was one.
func (t Table) Delete(prefix string) bool {
	_, had := t[clean(prefix)]
	delete(t, clean(prefix))
	return had
}

// Move gives the target of one prefix to another, and reports whether there was one.
func (t Table) Move(m Move) bool {
	target, ok := t[clean(m.From)]
	if ok {
		t.Delete(m.From)
		t.Set(Route{m.To, target})
	}
	return ok
}

// A Move renames a prefix.
type Move struct{ From, To string }

func clean(p string) string { return path.Clean("/" + p) }

// A Router redirects GET requests by a Table, which other requests change meanwhile. No
// request waits for another, and none sees half of a change.
//
//	GET    /docs/intro           redirects
//	PUT    /docs?target=URL      sets a route
//	PATCH  /docs?to=/manual      moves it
//	DELETE /docs                 removes it
type Router struct{ table *replica.Object[Table] }

// NewRouter returns a Router with no routes.
func NewRouter() *Router { return &Router{replica.New(Table{}, maps.Clone)} }

func (r *Router) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	found := true
	switch p := req.URL.Path; req.Method {
	case http.MethodGet, http.MethodHead:
		var target string
		r.table.Read(func(t Table) { target, found = t.Lookup(p) })
		if found {
			http.Redirect(w, req, target, http.StatusFound)
		}
	case http.MethodPut:
		target := req.URL.Query().Get("target")
		if u, err := url.Parse(target); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
			http.Error(w, "target must be an http or https URL", http.StatusBadRequest)
		} else if replica.Do(r.table, Table.Set, Route{p, target}) {
			w.WriteHeader(http.StatusCreated)
		}
	case http.MethodPatch:
		if to := req.URL.Query().Get("to"); !strings.HasPrefix(to, "/") {
			http.Error(w, "to must be a path", http.StatusBadRequest)
		} else {
			found = replica.Do(r.table, Table.Move, Move{p, to})
		}
	case http.MethodDelete:
		found = replica.Do(r.table, Table.Delete, p)
	default:
		w.Header().Set("Allow", "GET, HEAD, PUT, PATCH, DELETE")
		http.Error(w, "method not allowed", http.StatusMethodNotAllowed)
	}
	if !found {
		http.NotFound(w, req)
	}
}
