# Compilers, flags and dependencies. Every variable set with ?= can be given on the command line.

CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
OPENMP ?= -fopenmp
PKG_CONFIG ?= pkg-config
OBJCOPY ?= objcopy
PYTHON ?= /usr/bin/python3
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

# Other people's matrices and meshes, for `make check-reference`.
DATA ?= ../shared/data

# The shell looks packages up when a recipe runs, so that `make deps all` sees what deps has installed.
package_cflags = $$($(PKG_CONFIG) --cflags $1 | sed 's/-I/-isystem /g')
package_libs = $$($(PKG_CONFIG) --libs $1)

SUPERLU_CFLAGS ?= $(call package_cflags,superlu)
SUPERLU_LIBS ?= $(call package_libs,superlu)
LAPACK_LIBS ?= -llapack -lblas
METIS_LIBS ?= -lmetis
ZLIB_LIBS ?= -lz
CUNIT_LIBS ?= -lcunit
PROBLEM_FILE_LIBS ?= -linih

bicgqoi_LIBS = $(SUPERLU_LIBS) $(METIS_LIBS) $(LAPACK_LIBS) $(ZLIB_LIBS) $(OPENMP) -lm
dgmesh_LIBS = $(METIS_LIBS) $(LAPACK_LIBS) $(ZLIB_LIBS) $(OPENMP) -lm

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wcast-qual

# `make lint` sets WERROR to -Werror; `make sanitize` sets INSTRUMENT.
WERROR ?=
INSTRUMENT ?=

LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -Iinclude
LIBRARY_FLAGS = -Ilib $(SUPERLU_CFLAGS) -fPIC -fvisibility=hidden -fno-math-errno $(OPENMP)
TEST_FLAGS = -Ilib -Itests -DBUILD_FOLDER='"$(BUILD)"' $(OPENMP)

# Each lib/**/*.simd.c is compiled once for each of these; see lib/common/simd.h.
ISAS := generic $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)),avx2 avx512)
SIMD_CFLAGS ?= -O3
ISA_FLAGS_avx2 := -mavx2 -mfma
ISA_FLAGS_avx512 := -mavx512f -mavx512vl -mavx512dq -mfma -mprefer-vector-width=512

# V=1 shows the commands.
say = $(if $(V),,@printf '  %-5s %s\n' $1 $2;)
