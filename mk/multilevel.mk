# Benchmarks of whole solves with default settings. BENCH_FLAGS='--pc multilevel' adds flags to each run of bicgqoi.

export BENCH_FLAGS
BENCH_ROUNDS ?= 3

$(BUILD)/tests/scaling: $(call objects_of,tests/bench/scaling.c) $(LIBRARY_OBJECTS) \
		$(filter-out %/table.o,$(call objects_in,tests/gallery))
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

# The P3 system of 1,781,760 unknowns.
LARGE_SIPG_SYSTEM := $(BUILD)/bench/sipg-5-20
$(LARGE_SIPG_SYSTEM)/A.npz: tests/bench/peers/sipg_system.py
	$(BENCH_PYTHON) $< 5 20 $(@D)

# Finite volumes, in folders named KIND-CELLS_A_SIDE: a million unknowns, and a tenth of that. A.mtx is written last.
VOLUMES := $(addprefix $(BUILD)/bench/volumes/,poisson2d-1000 poisson3d-100 plume3d-100 rock3d-100)
SMALL_VOLUMES := $(patsubst %-1000,%-316,$(VOLUMES:%-100=%-46))
$(BUILD)/bench/volumes/%/A.mtx: tests/bench/peers/volumes_system.py
	$(BENCH_PYTHON) $< $(word 1,$(subst -, ,$*)) $(@D) $(word 2,$(subst -, ,$*))

PUBLIC_MATRICES = $(filter-out %-b.mtx %-c.mtx,$(wildcard $(DATA)/matrices/*.mtx* $(DATA)/systems/*.mtx*))

.PHONY: bench-multilevel bench-amg bench-direct bench-large bench-splu bench-busy bench-growth bench-scaling
bench: bench-multilevel bench-splu bench-busy
bench-multilevel: bench-amg bench-direct bench-large bench-growth bench-scaling

bench-amg: $(BUILD)/bin/bicgqoi $(VOLUMES:%=%/A.mtx) ## Time four finite-volume systems against BoomerAMG
	$(BENCH_PYTHON) tests/bench/amg.py $< $(BENCH_ROUNDS) $(VOLUMES)

bench-direct: $(BUILD)/bin/bicgqoi $(SIPG_SYSTEM)/A.npz ## Time a dG system against MUMPS
	$(BENCH_PYTHON) tests/bench/direct.py $< $(SIPG_SYSTEM) $(BENCH_ROUNDS) 6 1.5

bench-large: $(BUILD)/bin/bicgqoi $(LARGE_SIPG_SYSTEM)/A.npz ## The same at 1.8M unknowns; needs 14 GB
	$(BENCH_PYTHON) tests/bench/direct.py $< $(LARGE_SIPG_SYSTEM) 1 15

bench-splu: $(BUILD)/bin/bicgqoi ## Time the matrices in DATA and star graphs against SciPy's splu
	@$(BENCH_PYTHON) tests/bench/splu.py $< $(BUILD)/bench/splu $(PUBLIC_MATRICES)

BUSY_SYSTEMS := $(word 1,$(SMALL_VOLUMES)) $(word 3,$(VOLUMES))
bench-busy: $(BUILD)/bin/bicgqoi $(BUSY_SYSTEMS:%=%/A.mtx) $(SIPG_SYSTEM)/A.npz ## Time the default threads while a core is busy
	$(BENCH_PYTHON) tests/bench/busy.py $< $(BUSY_SYSTEMS) $(SIPG_SYSTEM)

bench-growth: $(BUILD)/bin/bicgqoi $(SMALL_VOLUMES:%=%/A.mtx) $(VOLUMES:%=%/A.mtx) ## Time and memory of a solve for ten times the unknowns
	$(BENCH_PYTHON) tests/bench/growth.py $< $(foreach k,1 2 3 4,$(word $k,$(SMALL_VOLUMES)) $(word $k,$(VOLUMES)))

bench-scaling: $(BUILD)/tests/scaling ## The same for a level of the adaptive loop
	@status=0; for problem in cross edge-3d layers; do $< $$problem || status=1; done; exit $$status
