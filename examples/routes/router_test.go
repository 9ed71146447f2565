package main

import (
	"fmt"
	"maps"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

// send returns the status of a request, and where it redirects to.
func send(r *Router, method, target string) string {
	w := httptest.NewRecorder()
	r.ServeHTTP(w, httptest.NewRequest(method, target, nil))
	return fmt.Sprint(w.Code, w.Header()["Location"])
}

func TestRequestsChangeAndFollowRoutes(t *testing.T) {
	r := NewRouter()
	for _, step := range [][3]string{
		{"GET", "/docs", "404 []"},
		{"PUT", "/docs?target=http://a.test", "201 []"},
		{"PUT", "/docs/api/?target=http://b.test", "201 []"},
		{"PUT", "/docs?target=http://c.test", "200 []"},
		{"PUT", "/docs?target=javascript:alert(1)", "400 []"},
		{"GET", "/docs/intro", "302 [http://c.test]"},
		{"GET", "/docs/api/v1", "302 [http://b.test]"},
		{"GET", "/docsify", "404 []"},
		{"PATCH", "/docs?to=manual", "400 []"},
		{"PATCH", "/docs?to=/manual", "200 []"},
		{"GET", "/manual/intro", "302 [http://c.test]"},
		{"DELETE", "/docs", "404 []"},
		{"DELETE", "/docs/api", "200 []"},
		{"GET", "/docs/api", "404 []"},
		{"POST", "/", "405 []"},
	} {
		assert.Equal(t, step[2], send(r, step[0], step[1]), step)
	}
	assert.NoError(t, r.table.Verify(maps.Equal))
}

// The route moves between two prefixes of the path, so only half of a move could lose it.
func TestNoRequestSeesHalfOfAMove(t *testing.T) {
	r := NewRouter()
	send(r, "PUT", "/a?target=http://a.test")
	var clients sync.WaitGroup
	for range 3 {
		clients.Go(func() {
			for range 500 {
				assert.Equal(t, "302 [http://a.test]", send(r, "GET", "/a/b/c"))
			}
		})
	}
	for range 500 {
		assert.Equal(t, "200 []", send(r, "PATCH", "/a?to=/a/b"))
		assert.Equal(t, "200 []", send(r, "PATCH", "/a/b?to=/a"))
	}
	clients.Wait()
}
