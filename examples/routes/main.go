// Routes is a redirecting server whose routing table, a plain Go map, changes while requests
// read it. Anybody who can reach it can change it, so it listens on the loopback address.
//
//	curl -X PUT 'localhost:8080/docs?target=https://example.com/manual'
//	curl -i localhost:8080/docs/intro
package main

import (
	"flag"
	"log"
	"net/http"
	"time"
)

func main() {
	address := flag.String("listen", "localhost:8080", "the `address` to listen on")
	flag.Parse()
	server := &http.Server{Addr: *address, Handler: NewRouter(), ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}
