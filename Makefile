GO ?= go
PREFIX ?= /usr/local
export GO
LINTER_VERSION = v2.15.0
LINTER = bin/tools/golangci-lint-$(LINTER_VERSION)/golangci-lint

.PHONY: run build test lint install package bench clean

# Open the window on the demo or, with no display, plan the demo and write its GeoJSON.
run: build
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then \
		bin/alcance --demo park; \
	else \
		echo "There is no display, so the demo is planned on the command line."; \
		bin/alcance-cli demo park -o demo && \
		bin/alcance-cli totems --trail demo/demo-park-trail.geojson --dem demo/demo-park-dem.tif \
			--interest-field interest -o demo/plan.geojson; \
	fi

build:
	@packaging/setup.sh
	$(GO) build -o bin/ . ./app/cmd/alcance-cli

test:
	@packaging/setup.sh test
	ALCANCE_OFFLINE=1 $(GO) test -timeout 30m ./...

lint: $(LINTER)
	@packaging/setup.sh
	$(GO) build ./...
	$(GO) vet ./...
	$(LINTER) run

$(LINTER):
	GOBIN="$(abspath $(dir $@))" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

install: build
	packaging/install.sh "$(DESTDIR)$(PREFIX)"

package: build
	@packaging/setup.sh package
	rm -f dist/*.deb
	packaging/deb.sh

# ONLY=Totems/Marbles runs one benchmark.
bench: build
	@packaging/setup.sh bench
	ALCANCE_OFFLINE=1 $(GO) test -p 1 -run '^$$' -bench '$(or $(ONLY),.)' -benchtime 1x -timeout 2h . ./app/cli ./data/paint ./engine/simulate

clean:
	rm -rf bin dist demo
