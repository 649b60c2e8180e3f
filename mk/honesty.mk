# False stops and costs of the stopping criteria; tests/honesty/tables.c has the settings.

$(BUILD)/tests/honesty: $(call objects_in,tests/honesty) $(SUPPORT_OBJECTS) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: honesty
honesty: $(BUILD)/tests/honesty ## Print each criterion's false stops and cost; SYSTEMS=8 makes it quick
	OMP_NUM_THREADS=1 DATA=$(DATA) $< hidden generated $(if $(wildcard $(DATA)/matrices),public)
