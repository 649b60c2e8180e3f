# Guaranteed bounds on seeded problems with known answers; tests/bounds_trials/main.c has the settings.

BOUNDS_TRIALS ?=

$(BUILD)/tests/bounds_trials: $(call objects_in,tests/bounds_trials) \
		$(filter-out %/table.o,$(call objects_in,tests/gallery)) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: bounds-trials
bounds-trials: $(BUILD)/tests/bounds_trials ## Count guaranteed intervals that miss; BOUNDS_TRIALS='seeds=3 kind=layer'
	$< $(BOUNDS_TRIALS)

.PHONY: bench-bounds
bench: bench-bounds
bench-bounds: $(BUILD)/bin/dgmesh ## Time guaranteed bounds against the default estimate
	$(PYTHON) tests/bench/bounds.py $< $(DATA)
