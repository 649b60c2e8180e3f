# Each tests/fuzz/NAME.c is a libFuzzer target with seeds in tests/fuzz/seeds/NAME, and perhaps a NAME.dict.
# What a run learns, and any input that fails, stays in $(BUILD)/fuzz.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 30
FUZZERS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))

# Archives, so that each target takes only what it calls.
$(BUILD)/obj/fuzzed.a: $(bicgqoi_OBJECTS) $(dgmesh_OBJECTS) $(dgmesh-bicgqoi_OBJECTS) $(COMMON_OBJECTS)
$(BUILD)/obj/fuzzed-program.a: $(PROGRAM_OBJECTS)
$(BUILD)/obj/fuzzed.a $(BUILD)/obj/fuzzed-program.a:
	@rm -f $@
	$(call say,AR,$@)$(AR) qcs $@ $^

$(BUILD)/obj/tests/fuzz/%.o: FLAGS = $(TEST_FLAGS) -Isrc
$(BUILD)/fuzzers/%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/obj/fuzzed-program.a $(BUILD)/obj/fuzzed.a
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK) -fsanitize=fuzzer $^ $(PROBLEM_FILE_LIBS) $(bicgqoi_LIBS) $(dgmesh_LIBS) -o $@

run-fuzzer-%: $(BUILD)/fuzzers/%
	@mkdir -p $(BUILD)/corpus/$*
	$(call say,FUZZ,$*)$< -max_total_time=$(FUZZ_SECONDS) -timeout=10 -rss_limit_mb=2048 -print_final_stats=1 \
		-artifact_prefix=$(BUILD)/$*- $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		$(BUILD)/corpus/$* tests/fuzz/seeds/$* > $(BUILD)/$*.log 2>&1 || { tail -n 60 $(BUILD)/$*.log; exit 1; }
	@grep DONE $(BUILD)/$*.log

.PHONY: fuzz
fuzz: ## Fuzz each reader for FUZZ_SECONDS; FUZZERS=name selects. Needs clang and its runtime
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) CFLAGS='-O1 -g1' SIMD_CFLAGS= OPENMP= \
		INSTRUMENT='$(SANITIZERS) -fsanitize=fuzzer-no-link' $(FUZZERS:%=run-fuzzer-%)
