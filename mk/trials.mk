# Seeded problems with known answers, under every method and refinement; tests/trials/table.c has the settings.

TRIALS ?=

$(BUILD)/tests/trials: $(call objects_in,tests/trials) \
		$(filter-out %/table.o,$(call objects_in,tests/gallery)) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: trials
trials: $(BUILD)/tests/trials ## Count false stops on random hard problems; TRIALS='first=1 seeds=5 kind=escape'
	$< $(TRIALS)
