# Benchmarks, as ratios to peers in the same run. Each is a target bench-<name> and a prerequisite of `bench`.

BENCH_PYTHON = PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests/bench:tests/bench/peers $(PYTHON)

# The P3 system of 111,360 unknowns, assembled by FEniCS. A.npz is written last.
SIPG_SYSTEM := $(BUILD)/bench/sipg-3-20
$(SIPG_SYSTEM)/A.npz: tests/bench/peers/sipg_system.py
	$(BENCH_PYTHON) $< 3 20 $(@D)

# Benchmarks that ran side by side would measure each other. Each reports a missed target, and fails only on a
# wrong result; the rest then go on.
ifneq ($(filter bench bench-%,$(MAKECMDGOALS)),)
.NOTPARALLEL:
MAKEFLAGS += --keep-going
endif

.PHONY: bench bench-iteration bench-kernels
bench: bench-iteration bench-kernels ## Run every benchmark; needs `make deps-bench` and a quiet machine

bench-iteration: $(BUILD)/lib/libbicgqoi.so $(SIPG_SYSTEM)/A.npz ## Time an iteration of BiCG against PETSc's
	$(BENCH_PYTHON) tests/bench/iteration.py $< $(SIPG_SYSTEM) $(wildcard $(DATA)/matrices/memplus.mtx.gz)

$(BUILD)/bench/kernels: $(BUILD)/obj/tests/bench/kernels.o $(bicgqoi_OBJECTS) $(COMMON_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK) $^ $(bicgqoi_LIBS) -o $@

bench-kernels: $(BUILD)/bench/kernels ## Show each kernel as a share of the read bandwidth
	$<

.PHONY: bench-goals
bench: bench-goals
bench-goals: $(BUILD)/bin/dgmesh ## Time four goals against one, and sensitivities
	$(BENCH_PYTHON) tests/bench/goals.py $<
