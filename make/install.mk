# make install    the program, its manual, shell completions and a systemd unit (PREFIX, DESTDIR)
# make uninstall  remove them
# make dist       build/candela-VERSION.tar.gz
# make deb        build/candela_VERSION_ARCH.deb, compiled afresh from that tarball
#
# PREBUILT=PATH installs or packages that program and compiles nothing.

.PHONY: install uninstall dist deb

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system

VERSION := $(shell sed -n 's/^.define CANDELA_VERSION "\(.*\)"/\1/p' server/version.h)
RELEASE = candela-$(VERSION)
# In seconds: the time of the last commit, which a tarball keeps on every file.
RELEASE_TIME = $(shell test -e .git && git log -1 --format=%ct 2>/dev/null || stat -c %Y server/version.h)

PROGRAM = $(abspath $(or $(PREBUILT),$(BUILD)/candela))
MANUAL = $(DATADIR)/man/man1/candela.1
DOCUMENTS = $(DATADIR)/doc/candela
COMPLETION_bash = $(DATADIR)/bash-completion/completions/candela
COMPLETION_fish = $(DATADIR)/fish/vendor_completions.d/candela.fish
COMPLETION_zsh = $(DATADIR)/zsh/site-functions/_candela

# $(call put,COMMAND,PATH) installs what COMMAND prints.
put = install -D -m 644 /dev/null '$(DESTDIR)$(2)' && $(1) >'$(DESTDIR)$(2)'
from_help = awk -v program='$(PROGRAM)' -f packaging/help.awk -f packaging/$(1).awk
MANUAL_TEXT = $(call from_help,manual) version=$(VERSION) documents='$(DOCUMENTS)' \
    date=$(shell date -u -d @$(RELEASE_TIME) +%F) packaging/candela.1.in
UNIT_TEXT = sed 's|@BINDIR@|$(BINDIR)|' packaging/candela.service.in

install: $(if $(PREBUILT),,all)
	install -D '$(PROGRAM)' '$(DESTDIR)$(BINDIR)/candela'
	@$(call put,$(MANUAL_TEXT),$(MANUAL))
	@$(call put,$(call from_help,bash),$(COMPLETION_bash))
	@$(call put,$(call from_help,fish),$(COMPLETION_fish))
	@$(call put,$(call from_help,zsh),$(COMPLETION_zsh))
	@$(call put,$(UNIT_TEXT),$(UNITDIR)/candela.service)
	@install -d '$(DESTDIR)$(DOCUMENTS)'
	@cp -R $(wildcard README.md LICENSE CONTRIBUTING.md) docs examples '$(DESTDIR)$(DOCUMENTS)'
	@chmod -R u=rwX,go=rX '$(DESTDIR)$(DOCUMENTS)'

uninstall:
	rm -f $(foreach file,$(BINDIR)/candela $(MANUAL) $(UNITDIR)/candela.service \
	    $(COMPLETION_bash) $(COMPLETION_fish) $(COMPLETION_zsh),'$(DESTDIR)$(file)')
	rm -rf '$(DESTDIR)$(DATADIR)/doc/candela'

# The files that git tracks; without git, all but what the build and the README's commands leave.
LIST_SOURCES = $(if $(wildcard .git),git ls-files -z,find . \( -path ./build -o \
    -path ./node_modules -o -path ./out.png -o -name .env \) -prune -o ! -type d -printf '%P\0')

dist:
	@mkdir -p $(BUILD)
	@$(LIST_SOURCES) >$(BUILD)/sources
	@LC_ALL=C sort -z $(BUILD)/sources | tar --null --files-from=- --owner=0 --group=0 \
	    --numeric-owner --mode=u=rwX,go=rX --mtime=@$(RELEASE_TIME) \
	    --transform='s|^|$(RELEASE)/|S' -czf $(BUILD)/$(RELEASE).tar.gz
	@echo $(BUILD)/$(RELEASE).tar.gz

DEB_TREE = $(BUILD)/deb/$(RELEASE)
DEB_MAINTAINER = $(shell sed -n 's/^Maintainer: //p' packaging/debian/control)

deb: dist $(if $(PREBUILT),,swagger-ui)
	@tools/deps install build deb
	@rm -rf $(BUILD)/deb && mkdir $(BUILD)/deb
	@tar -xzf $(BUILD)/$(RELEASE).tar.gz -C $(BUILD)/deb
	@cp -R packaging/debian $(DEB_TREE)
	@printf 'candela (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' $(VERSION) \
	    $(VERSION) '$(DEB_MAINTAINER)' "$$(date -uR -d @$(RELEASE_TIME))" >$(DEB_TREE)/debian/changelog
	cd $(DEB_TREE) && env -u MAKEFLAGS -u MAKELEVEL -u BUILD $(if $(PREBUILT),PREBUILT='$(PROGRAM)') \
	    SWAGGER_UI='$(abspath $(SWAGGER_UI))' dpkg-buildpackage --build=binary --no-sign --no-pre-clean
	@mv $(BUILD)/deb/candela_*.deb $(BUILD)
	@ls $(BUILD)/candela_$(VERSION)_*.deb
