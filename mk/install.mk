# Installation. The programs look for the libraries in ../lib, and then where the loader does.

BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
INSTALL ?= install

# Users' programs get a run path from pkg-config, so that they start without LD_LIBRARY_PATH. RPATH= omits it.
comma := ,
RPATH ?= $(if $(filter /usr/lib% /lib%,$(LIBDIR)),,-Wl$(comma)-rpath$(comma)$${libdir})

INSTALLED_HEADERS := $(patsubst include/%,%,$(sort $(shell find include -name '*.h')))
HEADER_FOLDERS := $(filter-out ./,$(sort $(dir $(INSTALLED_HEADERS))))
MAN_PAGES := $(wildcard docs/man/*.1)

# A .pc file needs an absolute prefix, and the folders in terms of it so that the tree can be moved.
pc_prefix = $(if $(filter /%,$(firstword $(PREFIX) /)),$(PREFIX),$(abspath $(PREFIX)))
pc_folder = $(if $(filter $(PREFIX)/%,$1),$${prefix}$(1:$(PREFIX)%=%),$1)

define install_library
	$(INSTALL) -m 644 $(BUILD)/lib/lib$1.a "$(DESTDIR)$(LIBDIR)"
	$(INSTALL) -m 755 $(BUILD)/lib/lib$1.so.$(VERSION) "$(DESTDIR)$(LIBDIR)"
	ln -sf lib$1.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/lib$1.so.$(SOVERSION)"
	ln -sf lib$1.so.$(SOVERSION) "$(DESTDIR)$(LIBDIR)/lib$1.so"
	@sed -e 's|@PREFIX@|$(pc_prefix)|; s|@VERSION@|$(VERSION)|g; s|@RPATH@|$(RPATH)|' \
		-e 's|@INCLUDEDIR@|$(call pc_folder,$(INCLUDEDIR))|; s|@LIBDIR@|$(call pc_folder,$(LIBDIR))|' \
		-e "s|@LIBS@|$($1_LIBS)|" pkgconfig/$1.pc.in > "$(DESTDIR)$(LIBDIR)/pkgconfig/$1.pc"
	@chmod 644 "$(DESTDIR)$(LIBDIR)/pkgconfig/$1.pc"

endef

.PHONY: install uninstall test-install check-compat
install: all ## Install under PREFIX (/usr/local), staged in DESTDIR if that is set
	$(INSTALL) -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(MANDIR)/man1" \
		$(HEADER_FOLDERS:%="$(DESTDIR)$(INCLUDEDIR)/%")
	@for header in $(INSTALLED_HEADERS); do \
		$(INSTALL) -m 644 include/$$header "$(DESTDIR)$(INCLUDEDIR)/$$header" || exit 1; \
	done
	$(foreach name,$(LIBRARIES),$(call install_library,$(name)))
	$(INSTALL) -m 755 $(PROGRAMS) "$(DESTDIR)$(BINDIR)"
	$(INSTALL) -m 644 $(MAN_PAGES) "$(DESTDIR)$(MANDIR)/man1"

library_files = $(addprefix lib$1.,a so so.$(SOVERSION) so.$(VERSION)) pkgconfig/$1.pc
files_in = $(foreach file,$2,"$(DESTDIR)$1/$(file)")

uninstall: ## Remove what `make install` put under the same PREFIX and DESTDIR
	@rm -f $(call files_in,$(BINDIR),$(notdir $(PROGRAMS))) $(call files_in,$(MANDIR)/man1,$(notdir $(MAN_PAGES))) \
		$(call files_in,$(INCLUDEDIR),$(INSTALLED_HEADERS)) \
		$(call files_in,$(LIBDIR),$(foreach name,$(LIBRARIES),$(call library_files,$(name))))
	@rmdir $(call files_in,$(INCLUDEDIR),$(HEADER_FOLDERS)) 2> /dev/null || true

test-install: all ## Install into a scratch prefix and build against it: C, C++, static, CMake
	@MAKE='$(MAKE) --no-print-directory BUILD=$(BUILD)' CC='$(CC)' CXX='$(CXX)' sh tests/install/check.sh

COMPAT ?= $(DATA)/../compat-1.0
check-compat: all ## Run the programs and files of release 1.0.0 in COMPAT against an installation
	@rm -rf $(BUILD)/compat
	@$(MAKE) --no-print-directory install PREFIX=$(abspath $(BUILD))/compat > /dev/null
	sh $(COMPAT)/run $(BUILD)/compat
