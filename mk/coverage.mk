# Line coverage of lib/ by the unit tests, the tests of faults and, where it is built, those of the PETSc adapter.

COVERAGE_FLOOR := 90
COVERED := $(BUILD)/coverage

# Atomic counters would slow the tests many times over. Threads may lose counts instead, which gcovr must overlook.
COVERED_MAKE = $(MAKE) --no-print-directory BUILD=$(COVERED) CC=gcc CFLAGS=-O1 SIMD_CFLAGS= \
	INSTRUMENT='--coverage -fprofile-update=single'

.PHONY: coverage
coverage: ## Measure the line coverage of lib/ and fail below 90%; details go to build/coverage/lines.txt
	@mkdir -p $(COVERED) && find $(COVERED) -name '*.gcda' -delete
	+@$(COVERED_MAKE) test test-faults
	+@$(if $(PETSC_OBSTACLE),echo 'lib/petsc is left out: $(PETSC_OBSTACLE).',$(COVERED_MAKE) test-petsc PETSC_RANKS=2)
	@gcovr --root . --filter lib/ --object-directory . --sort-percentage --output $(COVERED)/lines.txt \
		--gcov-ignore-parse-errors --print-summary --fail-under-line $(COVERAGE_FLOOR) -j $(JOBS) $(COVERED)/obj/lib
