# What the libraries do when memory, disk space or 32 bits run out, and when threads meet.

PROGRAM_OBJECTS := $(filter-out %/main.o,$(call objects_in,src/dgmesh src/cli))
WRAPPED := malloc calloc aligned_alloc realloc free

$(BUILD)/obj/tests/faults/%.o $(BUILD)/obj/tests/limits/%.o: FLAGS = $(TEST_FLAGS) -Isrc

$(BUILD)/tests/faults: LINK += $(WRAPPED:%=-Wl,--wrap=%)
$(BUILD)/tests/faults: $(call objects_in,tests/faults)
$(BUILD)/tests/limits: $(call objects_in,tests/limits)
$(BUILD)/tests/faults $(BUILD)/tests/limits: $(PROGRAM_OBJECTS) $(SUPPORT_OBJECTS) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST) $(PROBLEM_FILE_LIBS)

$(BUILD)/tests/threads: $(call objects_of,tests/property/threads.c) $(SUPPORT_OBJECTS) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: test-faults test-limits sanitize-faults race
test-faults: $(BUILD)/tests/faults ## Make each allocation fail in turn, and fill the disk under each writer
	$< $(ONLY)

sanitize-faults: ## The same under AddressSanitizer and UndefinedBehaviorSanitizer
	$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g1' SIMD_CFLAGS= INSTRUMENT='$(SANITIZERS)' test-faults

# These tests fork, which threads do not survive.
test-limits: $(BUILD)/tests/limits ## Run under memory caps, on files that claim too much, and past 2^31 entries
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $< $(ONLY)

# ThreadSanitizer understands the OpenMP runtime of clang, and not that of gcc.
RACE_CC ?= clang
race: ## Run handles in concurrent threads under ThreadSanitizer. Needs clang and its runtimes
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/race CC=$(RACE_CC) CFLAGS=-g1 SIMD_CFLAGS= \
		INSTRUMENT=-fsanitize=thread $(BUILD)/race/tests/threads
	OPENBLAS_NUM_THREADS=1 TSAN_OPTIONS='halt_on_error=1 ignore_noninstrumented_modules=1' $(BUILD)/race/tests/threads
