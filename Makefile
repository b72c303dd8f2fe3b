PREFIX ?= /usr/local
SYSCONFDIR ?= /etc
BIN = bin
GO ?= go
export CGO_ENABLED = 0

PROGRAMS := $(notdir $(wildcard cmd/*))
PAGES := $(notdir $(wildcard man/*.[1-9]))
UNITS := $(notdir $(wildcard systemd/*.service systemd/*.socket))
MAPS := $(notdir $(wildcard samples/maps/*))
ROOT = $(DESTDIR)$(PREFIX)

# An installed "ed" would shadow the editor, and its page the editor's page.
installed = $(patsubst ed,austerity-ed,$(1))

.PHONY: all run test lint bench install uninstall clean

all:
	$(GO) build -trimpath -ldflags='-s -w' -o "$(BIN)/" ./cmd/...
	cp samples/cards "$(BIN)/cards"

run: all
	cd "$(BIN)" && ./austerity 7 15 cards ./shenzi ./ed

# The tests build the programs they run, which go test's cache cannot see.
test:
	$(GO) test -count=1 -timeout 30m ./...

lint:
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) && test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	$(GO) vet ./...
	$(GO) tool staticcheck ./...

# BENCH picks benchmarks by name. docs/performance.md lists the peers' variables.
BENCH ?= .
bench:
	$(GO) test -p 1 -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 6h ./...

install: all
	$(foreach p,$(PROGRAMS),install -D -m 755 "$(BIN)/$(p)" "$(ROOT)/bin/$(call installed,$(p))" &&) true
	$(foreach p,$(PAGES),install -D -m 644 man/$(p) "$(ROOT)/share/man/man$(subst .,,$(suffix $(p)))/$(p)" &&) true
	install -D -m 644 samples/cards "$(ROOT)/lib/agon/cards"
	$(foreach p,austerity shenzi banzai ed,ln -sf ../../bin/$(call installed,$(p)) "$(ROOT)/lib/agon/$(p)" &&) true
	install -D -m 644 -t "$(ROOT)/share/agon/maps" samples/maps/*
	install -D -m 644 -t "$(ROOT)/share/agon" systemd/agon.env
	install -d "$(ROOT)/lib/systemd/system"
	for unit in $(UNITS); do \
		sed -e 's|/etc/agon|$(SYSCONFDIR)/agon|g' -e 's|/usr/local/|$(PREFIX)/|g' systemd/$$unit >"$(ROOT)/lib/systemd/system/$$unit" && \
		chmod 644 "$(ROOT)/lib/systemd/system/$$unit" || exit 1; \
	done

uninstall:
	rm -f $(foreach p,$(PROGRAMS),"$(ROOT)/bin/$(call installed,$(p))")
	rm -f $(foreach p,$(PAGES),"$(ROOT)/share/man/man$(subst .,,$(suffix $(p)))/$(p)")
	rm -f $(foreach f,cards austerity shenzi banzai ed,"$(ROOT)/lib/agon/$(f)")
	rm -f $(foreach m,$(MAPS),"$(ROOT)/share/agon/maps/$(m)") "$(ROOT)/share/agon/agon.env"
	rm -f $(foreach u,$(UNITS),"$(ROOT)/lib/systemd/system/$(u)")
	for dir in lib/agon share/agon/maps share/agon; do \
		[ ! -d "$(ROOT)/$$dir" ] || rmdir --ignore-fail-on-non-empty "$(ROOT)/$$dir"; \
	done

clean:
	rm -rf bin dist
