# libbicgqoi-petsc. It is built, installed and linted only where pkg-config finds a PETSc that suits it.
# WITH_PETSC=no leaves it out. With CC=mpicc, MPI_PACKAGE may be empty.

PETSC_OBSTACLE := $(if $(filter no,$(WITH_PETSC)),WITH_PETSC is no,$(shell sh mk/petsc-obstacle.sh '$(PKG_CONFIG)'))

.PHONY: deps-petsc test-petsc bench-petsc
deps-petsc: ## Install PETSc and MPI; the next make then builds libbicgqoi-petsc
	@sh mk/install-packages.sh petsc-dev mpi-default-bin

test-petsc: ## Test libbicgqoi-petsc on 1, 2 and 4 ranks, with its examples and its installation
bench-petsc: ## Time libbicgqoi-petsc against PETSc's own solvers; PETSC_BENCH='-points 100'
bench: bench-petsc

ifneq ($(PETSC_OBSTACLE),)

INSTALLED_HEADERS := $(filter-out bicgqoi_petsc.h,$(INSTALLED_HEADERS))

test-petsc:
	@echo 'libbicgqoi-petsc is not built: $(PETSC_OBSTACLE).' >&2; exit 1

bench-petsc:
	@echo 'The benchmark of libbicgqoi-petsc is left out: $(PETSC_OBSTACLE).'

else

ifeq ($(origin MPI_PACKAGE),undefined)
MPI_PACKAGE := $(shell for name in mpi-c ompi mpich; do $(PKG_CONFIG) --exists $$name && echo $$name && break; done)
endif
MPICC ?= mpicc
PETSC_RANKS ?= 1 2 4
PETSC_BENCH ?=
PETSC_CFLAGS ?= $$($(PKG_CONFIG) --cflags-only-I PETSc $(MPI_PACKAGE) | sed 's/-I/-isystem /g')
PETSC_LIBS ?= $(call package_libs,PETSc $(MPI_PACKAGE))
bicgqoi-petsc_LIBS = $(PETSC_LIBS)

PETSC_FOLDERS := lib/petsc tests/petsc examples/petsc
$(foreach folder,$(PETSC_FOLDERS),$(BUILD)/obj/$(folder)/%.o): COMPILE += $(PETSC_CFLAGS)
$(foreach folder,$(PETSC_FOLDERS),$(BUILD)/tidy/$(folder)/%.ok): TIDY_FLAGS += $(PETSC_CFLAGS)
lint-tidy: $(patsubst %,$(BUILD)/tidy/%.ok,$(call sources_in,$(PETSC_FOLDERS)))

$(eval $(call library_rules,bicgqoi-petsc,lib/petsc,bicgqoi_petsc_,bicgqoi))
libraries: $(BUILD)/lib/libbicgqoi-petsc.so $(BUILD)/lib/libbicgqoi-petsc.a

PETSC_USER_LIBRARIES := $(addprefix $(BUILD)/lib/lib,bicgqoi-petsc.so bicgqoi.so dgmesh.so)
PETSC_EXAMPLES := $(patsubst examples/petsc/%.c,$(BUILD)/examples/petsc_%,$(wildcard examples/petsc/*.c))
examples: $(PETSC_EXAMPLES)

$(PETSC_EXAMPLES): $(BUILD)/examples/petsc_%: $(BUILD)/obj/examples/petsc/%.o $(PETSC_USER_LIBRARIES)
$(BUILD)/tests/petsc-bench: $(call objects_in,tests/petsc/bench tests/petsc/traffic.c) $(PETSC_USER_LIBRARIES)
$(PETSC_EXAMPLES) $(BUILD)/tests/petsc-bench:
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK) $(USER_LINK) $^ $(PETSC_LIBS) $(METIS_LIBS) -lm -o $@

# The wrapper, in tests/petsc/world.c, ends all ranks when a check fails on one.
$(BUILD)/tests/petsc: $(call objects_of,$(wildcard tests/petsc/*.c)) $(bicgqoi-petsc_OBJECTS) \
		$(SUPPORT_OBJECTS) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST) -Wl,--wrap=CU_assertImplementation $(PETSC_LIBS)

test-petsc: $(BUILD)/tests/petsc $(PETSC_EXAMPLES) $(BUILD)/tests/petsc-bench $(if $(ONLY)$(INSTRUMENT),,all)
	@for ranks in $(PETSC_RANKS); do \
		echo "On $$ranks rank(s):"; sh tests/petsc/mpirun.sh $$ranks $< $(ONLY) || exit 1; \
	done
	$(if $(ONLY),,@BUILD='$(BUILD)' MPICC='$(MPICC)' INSTRUMENT='$(INSTRUMENT)' sh tests/petsc/users.sh)

bench-petsc: $(BUILD)/tests/petsc-bench
	@sh tests/petsc/bench/run.sh $< $(PETSC_BENCH)

endif
