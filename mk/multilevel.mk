# Benchmarks of the multilevel preconditioner.

$(BUILD)/tests/scaling: $(call objects_of,tests/bench/scaling.c) $(LIBRARY_OBJECTS) \
		$(filter-out %/table.o,$(call objects_in,tests/gallery))
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

# The P3 system of 1,781,760 unknowns.
LARGE_SIPG_SYSTEM := $(BUILD)/bench/sipg-5-20
$(LARGE_SIPG_SYSTEM)/A.npz: tests/bench/peers/sipg_system.py
	$(BENCH_PYTHON) $< 5 20 $(@D)

.PHONY: bench-multilevel bench-direct bench-scaling bench-large
bench: bench-multilevel
bench-multilevel: bench-direct bench-scaling ## Time the multilevel preconditioner against MUMPS, and its growth

bench-direct: $(BUILD)/bin/bicgqoi $(SIPG_SYSTEM)/A.npz
	$(BENCH_PYTHON) tests/bench/direct.py $< $(SIPG_SYSTEM) 3 6

bench-scaling: $(BUILD)/tests/scaling
	@status=0; for problem in cross edge-3d layers; do $< $$problem || status=1; done; exit $$status

bench-large: $(BUILD)/bin/bicgqoi $(LARGE_SIPG_SYSTEM)/A.npz ## Against MUMPS at 1.8M unknowns: 10 minutes, 14 GB
	$(BENCH_PYTHON) tests/bench/direct.py $< $(LARGE_SIPG_SYSTEM) 1 20 0.25
