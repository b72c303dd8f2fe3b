PREFIX ?= /usr/local
SYSCONFDIR ?= /etc
BIN = bin
DIST = dist
GO ?= go
export CGO_ENABLED = 0

PROGRAMS := $(notdir $(wildcard cmd/*))
PAGES := $(notdir $(wildcard man/*.[1-9]))
UNITS := $(notdir $(wildcard systemd/*.service systemd/*.socket))
MAPS := $(notdir $(wildcard samples/maps/*))
GUIDES := $(notdir $(wildcard docs/*.md))
SAMPLE_FILES := $(shell cd samples && find games class -type f ! -path '*/__pycache__/*')
NOTICES = third-party-notices.txt
ROOT = $(DESTDIR)$(PREFIX)

# Where each shell looks for completions, below share.
bash_completion = bash-completion/completions/agon
zsh_completion = zsh/site-functions/_agon
fish_completion = fish/vendor_completions.d/agon.fish
SHELLS = bash zsh fish

# $(call relocate,FILE,COPY) installs a file that names our folders.
relocate = sed -e 's|/etc/agon|$(SYSCONFDIR)/agon|g' -e 's|/usr/local/|$(PREFIX)/|g' $(1) >"$(2)" && chmod 644 "$(2)"

# An installed "ed" would shadow the editor, and its page the editor's page.
installed = $(patsubst ed,austerity-ed,$(1))

.PHONY: all run test test-race test-vm lint apidiff release-api bench install setup uninstall deb clean

# The version comes from git, unless VERSION is given on the command line.
VERSION =
all:
	referees=$$(GO="$(GO)" packaging/hash-referees) && $(GO) build -trimpath -o "$(BIN)/" \
		-ldflags="-s -w -X agon/league/queue.referees=$$referees -X agon/internal/cli.given=$(VERSION)" ./cmd/...
	cp samples/cards "$(BIN)/cards"

run: all
	cd "$(BIN)" && ./austerity 7 15 cards ./shenzi ./ed

# The tests build the programs they run, which go test's cache cannot see.
test:
	$(GO) test -count=1 -timeout 30m ./...

# The packages that share memory between goroutines. This needs a C compiler.
CONCURRENT = ./connector/... ./hub/... ./internal/daemon ./internal/tcp ./internal/wire ./ipc/... ./league/... ./thinker/hex/internal/puct
test-race:
	CGO_ENABLED=1 $(GO) test -race -count=1 -timeout 60m $(CONCURRENT)

# Follows docs/deployment.md in a Debian guest. VM keeps the guest's image and
# the last release's package, and VM_RUN picks tests by name.
VM = $(DIST)/vm
VM_RUN = .
LAST_RELEASE = 13e79b5
test-vm: $(VM)/root.img $(VM)/$(LAST_RELEASE).deb
	rm -rf "$(VM)/new" && $(MAKE) deb DIST="$(VM)/new"
	$(GO) test -tags vm -v -count=1 -timeout 3h -run '$(VM_RUN)' ./internal/vmtest -image "$(abspath $(VM))" \
		-package "$(abspath $(VM))"/new/*.deb -released "$(abspath $(VM))/$(LAST_RELEASE).deb"

$(VM)/root.img: internal/vmtest/build-image
	internal/vmtest/build-image "$(VM)"

$(VM)/$(LAST_RELEASE).deb:
	rm -rf "$(VM)/old" && mkdir -p "$(VM)/old"
	git archive $(LAST_RELEASE) | tar -x -C "$(VM)/old"
	GOFLAGS=-buildvcs=false $(MAKE) -C "$(VM)/old" deb BIN=bin DIST=dist
	mv "$(VM)"/old/dist/*.deb "$@" && rm -r "$(VM)/old"

lint: apidiff
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) && test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	$(GO) vet -tags vm ./...
	$(GO) tool staticcheck -tags vm ./...

# RELEASED holds the last release's exported names, in apidiff's own format.
RELEASED = internal/project/testdata/released-api.zip
apidiff:
	$(GO) run ./internal/project/apicheck $(RELEASED)

# For the commit that makes a release. -trimpath keeps this machine's paths out.
release-api:
	GOFLAGS=-trimpath $(GO) tool apidiff -m -w $(RELEASED) agon

# BENCH picks benchmarks by name. docs/performance.md lists the peers' variables.
BENCH ?= .
bench:
	$(GO) test -p 1 -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 6h ./...

install: all
	$(foreach p,$(PROGRAMS),install -D -m 755 "$(BIN)/$(p)" "$(ROOT)/bin/$(call installed,$(p))" &&) true
	$(foreach p,$(PAGES),install -D -m 644 man/$(p) "$(ROOT)/share/man/man$(subst .,,$(suffix $(p)))/$(p)" &&) true
	install -D -m 644 samples/cards "$(ROOT)/lib/agon/cards"
	$(foreach p,austerity shenzi banzai ed scar,ln -sf ../../bin/$(call installed,$(p)) "$(ROOT)/lib/agon/$(p)" &&) true
	install -D -m 644 -t "$(ROOT)/share/agon/maps" samples/maps/*
	for file in $(SAMPLE_FILES); do \
		install -D -m $$([ -x samples/$$file ] && echo 755 || echo 644) samples/$$file "$(ROOT)/share/agon/$$file" || exit 1; \
	done
	install -D -m 644 -t "$(ROOT)/share/doc/agon" docs/*.md
	GO="$(GO)" packaging/notices >"$(ROOT)/share/doc/agon/$(NOTICES)" && chmod 644 "$(ROOT)/share/doc/agon/$(NOTICES)"
	$(foreach s,$(SHELLS),install -D -m 644 /dev/null "$(ROOT)/share/$($(s)_completion)" && \
		"$(BIN)/agon" completion $(s) >"$(ROOT)/share/$($(s)_completion)" &&) true
	install -D -m 644 systemd/agon.sysusers "$(ROOT)/lib/sysusers.d/agon.conf"
	install -d "$(ROOT)/lib/systemd/system"
	$(call relocate,systemd/agon.env,$(ROOT)/share/agon/agon.env)
	for unit in $(UNITS); do $(call relocate,systemd/$$unit,$(ROOT)/lib/systemd/system/$$unit) || exit 1; done

# After install, and as root: what the services need outside PREFIX. An
# environment file that is there already is kept.
ENV_FILE = $(DESTDIR)$(SYSCONFDIR)/agon/agon.env
setup:
	[ -e "$(ENV_FILE)" ] || install -D -m 600 "$(ROOT)/share/agon/agon.env" "$(ENV_FILE)"
	systemd-sysusers $(if $(DESTDIR),--root="$(DESTDIR)") - <systemd/agon.sysusers
	[ -n "$(DESTDIR)" ] || [ ! -d /run/systemd/system ] || systemctl daemon-reload

# It keeps what setup made, and the database.
uninstall:
	rm -f $(foreach p,$(PROGRAMS),"$(ROOT)/bin/$(call installed,$(p))")
	rm -f $(foreach p,$(PAGES),"$(ROOT)/share/man/man$(subst .,,$(suffix $(p)))/$(p)")
	rm -f $(foreach f,cards austerity shenzi banzai ed scar,"$(ROOT)/lib/agon/$(f)")
	rm -f $(foreach m,$(MAPS),"$(ROOT)/share/agon/maps/$(m)") "$(ROOT)/share/agon/agon.env"
	rm -f $(foreach u,$(UNITS),"$(ROOT)/lib/systemd/system/$(u)")
	rm -f $(foreach g,$(GUIDES) $(NOTICES),"$(ROOT)/share/doc/agon/$(g)") "$(ROOT)/lib/sysusers.d/agon.conf"
	rm -f $(foreach s,$(SHELLS),"$(ROOT)/share/$($(s)_completion)")
	rm -f $(foreach f,$(SAMPLE_FILES),"$(ROOT)/share/agon/$(f)")
	[ ! -d "$(ROOT)/share/agon/games" ] || find "$(ROOT)/share/agon/games" -type d -empty -delete
	for dir in lib/agon share/agon/class share/agon/maps share/agon share/doc/agon; do \
		[ ! -d "$(ROOT)/$$dir" ] || rmdir --ignore-fail-on-non-empty "$(ROOT)/$$dir"; \
	done

DOC = $(DIST)/stage/usr/share/doc/agon
MAINTAINER ?= Agon <root@localhost>
BUILT_VERSION = $$("$(BIN)/agon" --version | sed 's/.* //')
deb:
	rm -rf "$(DIST)/stage"
	$(MAKE) install DESTDIR="$(DIST)/stage" PREFIX=/usr SYSCONFDIR=/etc zsh_completion=zsh/vendor-completions/_agon
	install -m 644 packaging/copyright "$(DOC)"
	install -D -m 644 packaging/lintian-overrides "$(DIST)/stage/usr/share/lintian/overrides/agon"
	printf 'agon (%s) unstable; urgency=medium\n\n  * Built from the source, whose history is in git.\n\n -- %s  %s\n' \
		"$(BUILT_VERSION)" "$(MAINTAINER)" "$$(date -R)" | install -m 644 /dev/stdin "$(DOC)/changelog"
	gzip -9nr "$(DIST)/stage/usr/share/man" "$(DOC)/changelog" "$(DOC)/$(NOTICES)"
	dist=$$(realpath "$(DIST)") && \
	STAGE="$$dist/stage" VERSION="$(BUILT_VERSION)" ARCH=$$($(GO) env GOARCH) MAINTAINER="$(MAINTAINER)" \
		$(GO) -C packaging tool nfpm package --packager deb --target "$$dist"
	rm -rf "$(DIST)/stage"

clean:
	rm -rf bin dist
