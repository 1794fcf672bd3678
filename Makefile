GO ?= go
PREFIX ?= /usr/local
export GO
LINTER_VERSION = v2.15.0
LINTER = bin/tools/golangci-lint-$(LINTER_VERSION)/golangci-lint
APIDIFF_VERSION = v0.0.0-20261121134650-e1094eeca1b5
APIDIFF = bin/tools/apidiff-$(APIDIFF_VERSION)/apidiff
# The last release, whose Go interface every later commit keeps.
RELEASE = 15a372e
LEAST_COVERAGE = 85
# Nearly every package starts goroutines or is called from several. Those left out are tested through whole runs.
CONCURRENT = $(filter-out alcance alcance/app/cli alcance/internal/compat,$(shell $(GO) list ./...))

.PHONY: run build test race cover api lint install package windows try-windows vet-windows bench clean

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

# PKG=./geo narrows test, race and cover to some packages.
test:
	@packaging/setup.sh test
	ALCANCE_OFFLINE=1 $(GO) test -timeout 30m $(or $(PKG),./...)

race:
	@packaging/setup.sh test
	ALCANCE_OFFLINE=1 $(GO) test -race -timeout 30m $(or $(PKG),$(CONCURRENT))

cover:
	@packaging/setup.sh test
	@ALCANCE_OFFLINE=1 .ci/cover $(LEAST_COVERAGE) $(or $(PKG),./...)

api: $(APIDIFF)
	@packaging/setup.sh
	@.ci/api $(APIDIFF) $(RELEASE)

$(APIDIFF):
	GOBIN="$(abspath $(dir $@))" $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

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

# The first run takes over half an hour, to build GDAL and CBC into a cache outside the checkout.
windows:
	@packaging/setup.sh windows
	packaging/windows/build.sh

try-windows: windows
	@packaging/setup.sh wine
	packaging/windows/try.sh

# Type-checks for Windows, tests too, the packages that need neither GDAL nor a C compiler.
vet-windows:
	GOOS=windows CGO_ENABLED=0 $(GO) vet $$(packaging/windows/portable.sh)

# ONLY=Totems/Marbles runs one benchmark.
bench: build
	@packaging/setup.sh bench
	ALCANCE_OFFLINE=1 $(GO) test -p 1 -run '^$$' -bench '$(or $(ONLY),.)' -benchtime 1x -timeout 2h . ./app/cli ./data/paint ./engine/simulate

clean:
	rm -rf bin dist demo
