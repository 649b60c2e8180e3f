# The source tarball, and installations from it and from a clone.

DIST_NAME := bicgqoi-$(VERSION)
TARBALL := $(BUILD)/$(DIST_NAME).tar.gz
IS_CLONE = $(shell test -e .git && git rev-parse HEAD > /dev/null 2>&1 && echo yes)
LIST_SOURCES = $(if $(IS_CLONE),git ls-files,find . -type f ! -path './$(BUILD)/*' ! -path './.git/*' | cut -c3-)

.PHONY: dist test-dist test-dist-tarball test-dist-clone
dist: ## Make the source tarball; the same commit gives the same bytes
	@mkdir -p $(BUILD)
	$(call say,TAR,$(TARBALL))$(LIST_SOURCES) | LC_ALL=C sort | tar -c -T - -I 'gzip -9n' -f $(TARBALL) \
		--transform 's|^|$(DIST_NAME)/|S' --owner=0 --group=0 --numeric-owner --mode=u+w,go=rX \
		$(if $(IS_CLONE),--mtime=@$$(git log -1 --format=%ct))

# Debian's folders for them, as BLAS:LAPACK.
REFERENCE_BLAS ?= $(subst +,/usr/lib/$(shell $(CC) -print-multiarch),+/blas:+/lapack)
QUICK_TESTS := tests/common tests/bicgqoi/kernels tests/bicgqoi/precond/precond.c tests/dgmesh/element \
	tests/property/threads.c

# check_install_with C COMPILER, C++ COMPILER
check_install_with = CC=$1 CXX=$2 QUICK_TESTS='$(QUICK_TESTS)' sh tests/install/check.sh

# Only the kernels are optimised, which keeps both the builds and the runs short.
DIST_MAKE = $(MAKE) BUILD=build CFLAGS=-O0 SIMD_CFLAGS=-O1 WERROR=-Werror WITH_PETSC=no

test-dist: test-dist-tarball test-dist-clone ## Install from the tarball and from a clone, with other toolchains

test-dist-tarball: dist
	@echo 'From the tarball, with gcc, the reference BLAS and no OpenMP:'
	+@MAKE='$(DIST_MAKE) CC=gcc OPENMP=' OPENMP_RUNTIME=none REFERENCE_BLAS='$(REFERENCE_BLAS)' \
		$(call check_install_with,gcc,g++) '$(TARBALL)'

CLONE_TITLE := From a clone of the last commit, with clang and OpenMP:
test-dist-clone:
	@echo '$(if $(IS_CLONE),$(CLONE_TITLE),This is no git checkout; the installation from a clone is left out.)'
	+@$(if $(IS_CLONE),MAKE='$(DIST_MAKE) CC=clang' OPENMP_RUNTIME=libomp \
		$(call check_install_with,clang,clang++) 'file://$(CURDIR)')
