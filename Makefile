# Only `test` and `bench` need nothing but Go. .ci/run installs the rest.
SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c

LINT_VERSION := v2.15.0
GOLANGCI ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/atomkit/golangci-lint-$(LINT_VERSION)/golangci-lint

APIDIFF := go run golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5 -m
MODULE := github.com/atomkit/atomkit

TARGETS := linux/amd64 linux/arm64 linux/arm linux/386 linux/s390x js/wasm \
	darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

# The packages with tests under the scheduler; the tag hides those files from `test`.
SCHEDULED = $(shell grep -rl --include='*_test.go' '^//go:build atomkit_sched' . | xargs -n1 dirname | sort -ru)
EXPLORE = go test -tags atomkit_sched -run Schedules -v $(SCHEDULED)
TALLY = awk '/: explored [0-9]+ schedules/ { n += $$3; next } /^ *(=== |--- PASS|PASS$$)/ { next } { print } \
	END { print n + 0, "schedules explored"; exit n < 1000000 }'

RANDOM_PROGRAMS = go test -count=1 -tags toolchain -run RandomPrograms ./internal/gen

# The tests of the tools run the go command, and have no code for any one CPU.
EMULATED = $$(go list ./... | grep -Ev '/(cmd/atomkit|vet|internal/effects|internal/gen)$$')

.PHONY: test bench ci test-bench race gc checked toolchain explore soak mutants emulate targets vet lint api api-baseline

# The compiler, the linter and the scheduler all gain from a lazier collector.
lint targets vet emulate race explore soak: export GOGC := 400

test: ## unit, property and stress tests
	go test ./...

bench: ## the headline benchmarks
	go run -C bench .

ci: test test-bench lint api targets vet race gc checked toolchain explore emulate

test-bench:
	go test -C bench ./...

race:
	go test -race ./...

gc: ## with a collector that never rests, and checks itself
	RAPID_CHECKS=10 GOGC=1 GODEBUG=gccheckmark=1,clobberfree=1 go test -short ./internal/copying ./llsc ./largevar ./ring ./universal/... ./mcas ./stmlite/... ./twin

# The other tests of the first line's packages count runs, or break the rules on purpose.
checked: ## under the build tag atomkit_check, with which no correct program may panic
	go test -short -tags atomkit_check -run 'Checked|Example|MemoryMatchesItsModel|ThePlainOne' ./stmlite ./stmlite/words ./universal ./universal/replica
	go test -short -tags atomkit_check ./largevar ./stmlite/collections ./universal/{queue,pqueue,sortedmap} ./examples/...

toolchain: ## what the compiler, the linker, vet and the race detector make of the code, and of generated code
	go test -count=1 -tags toolchain ./internal/check/toolchain
	$(RANDOM_PROGRAMS)

explore: ## interleavings, under the deterministic scheduler
	$(EXPLORE) -timeout 20m | $(TALLY)

soak: ## the same, with one more preemption and 20 times the random schedules; and 600 random programs for the generator
	$(EXPLORE) -timeout 0 -soak | $(TALLY)
	$(RANDOM_PROGRAMS) -timeout 0 -batches 50

mutants: ## undo each correction to the papers, and see a test fail
	go run ./internal/check/mutants

# Each run names the instruction that it must end up with, and asm's tests check it.
emulate: ## other CPUs, under qemu-user and node
	ATOMKIT_WANT_PAIR_LOAD=LDAXP/STLXP GOARCH=arm64 go test -short -vet=off -exec 'qemu-aarch64 -cpu cortex-a53' $(EMULATED)
	ATOMKIT_WANT_PAIR_LOAD=CASPAL GOARCH=arm64 go test -short -vet=off -exec 'qemu-aarch64 -cpu neoverse-n1' $(EMULATED)
	ATOMKIT_WANT_PAIR_LOAD='striped locks' GOARCH=amd64 go test -short -vet=off -exec 'qemu-x86_64 -cpu qemu64,-cx16' $(EMULATED)
	ATOMKIT_WANT_PAIR_LOAD='LOCK CMPXCHG16B' GOARCH=amd64 go test -short -vet=off -exec 'qemu-x86_64 -cpu Nehalem' $(EMULATED)
	ATOMKIT_WANT_PAIR_LOAD='LOCK CMPXCHG16B' GOARCH=amd64 go test -short -vet=off -exec 'qemu-x86_64 -cpu max' $(EMULATED)
	ATOMKIT_WANT_PAIR_LOAD='striped locks' go test -short -tags purego $(EMULATED)
	GOARCH=arm go test -short -vet=off -exec qemu-arm $(EMULATED)
	GOARCH=s390x go test -short -vet=off -exec qemu-s390x $(EMULATED)
	GOOS=js GOARCH=wasm go test -short -vet=off -exec "$$(go env GOROOT)/lib/wasm/go_js_wasm_exec" $(EMULATED)
	GOARCH=arm64 go run -C bench -exec 'qemu-aarch64 -cpu neoverse-n1' . -run '^(primitives|queue|stm/transfer)$$' -duration 2ms -repeats 1

# The plotting library makes vet slow on bench, which has no code for any one platform.
targets: ## build and vet for every platform
	for target in $(TARGETS); do \
		echo "build and vet $$target"; \
		export GOOS=$${target%/*} GOARCH=$${target#*/}; \
		go build ./...; go vet ./...; go build -C bench ./...; \
	done
	go vet -C bench ./...
	go vet -tags atomkit_sched,toolchain,purego ./...
	go vet -tags atomkit_check ./...

# Its tags are those of `targets`, whose builds it shares.
vet: ## our own analyzer, on all our code and tests
	go run ./cmd/atomkit vet ./...
	go run ./cmd/atomkit vet -tags atomkit_sched,toolchain,purego ./...
	go run ./cmd/atomkit vet -tags atomkit_check ./...
	go run ./cmd/atomkit vet -C bench ./...

api: ## fail on a change that would break a program written against the baseline
	broken=$$($(APIDIFF) -incompatible .ci/api.export $(MODULE) 2> >(sed '/^Ignoring internal/d' >&2)); \
		echo "$${broken:-the API is compatible with its baseline}"; test -z "$$broken"

api-baseline: api ## after an addition to the API, so that it is guarded too
	GOFLAGS=-trimpath $(APIDIFF) -w .ci/api.export $(MODULE)

lint: $(GOLANGCI)
	$(GOLANGCI) run ./...
	$(GOLANGCI) run --build-tags atomkit_sched,toolchain,purego,race,atomkit_check ./...
	cd bench && $(GOLANGCI) run ./...

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
