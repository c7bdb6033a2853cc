LINTER ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
FUZZTIME := 10s
# Without PortAudio the program pipes its sound to the system's player.
TAGS := $(shell pkg-config --exists portaudio-2.0 2>/dev/null && echo portaudio)

.PHONY: build test lint vet-cross dist generate bench fuzz performance

build:
	go build -tags "$(TAGS)" -o bin/ ./cmd/...

test:
	go test ./...

# The first pass sees all code but the files that the second one's tags choose in their place.
TAGGED := ./internal/support/simd/... ./dsp/... ./gmsk/... ./burst/coding/... ./audio/...
lint:
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags interop ./...
	go vet -tags "purego $(TAGS)" $(TAGGED)
	go vet -C _asm ./...
	$(LINTER) run --build-tags interop ./...
	$(LINTER) run --build-tags "purego $(TAGS)" $(TAGGED)
	cd _asm && $(LINTER) run ./...

# One platform for each set of files that a build constraint picks. The flags are those of dist, to share its cache.
vet-cross:
	@set -e; for target in linux/arm64 linux/arm darwin/arm64 windows/amd64; do \
		echo "$$target"; \
		CGO_ENABLED=0 GOOS=$${target%/*} GOARCH=$${target#*/} go vet -trimpath ./...; \
	done

# Archives and Debian packages, in dist/. It takes VERSION and TARGETS: see packaging/dist.
dist:
	@packaging/dist

# The assembly, and the declarations that both architectures share.
generate:
	@set -e; for folder in dsp gmsk burst/coding; do \
		package=$${folder##*/} to=../../$$folder/vector; \
		go run -C _asm/avx2 . -pkg $$package -out $${to}_amd64.s -stubs $$to.go; \
		go run -C _asm/neon . -pkg $$package -out $${to}_arm64.s; \
	done

bench:
	go test -run '^$$' -bench . -benchmem ./...

fuzz:
	@set -e; for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1s $$package; \
		done; \
	done

# docs/performance.md and its plot. It wants a quiet machine; PERFORMANCE=-quick measures less.
performance:
	go run ./internal/measure/performance $(PERFORMANCE)
