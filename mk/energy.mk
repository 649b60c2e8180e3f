# The method energy: its estimate against true errors, and the tables of its paper.

ENERGY_GALLERY ?= 30000 25

$(BUILD)/tests/energy_gallery: $(call objects_in,tests/energy_gallery) \
		$(filter-out %/table.o,$(call objects_in,tests/gallery)) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: energy-gallery energy-quick
energy-gallery: $(BUILD)/tests/energy_gallery ## Print how the energy estimate compares with true errors
	$< $(ENERGY_GALLERY)

energy-quick: $(BUILD)/tests/energy_gallery $(BUILD)/examples/energy_tables ## The same and the tables, on small meshes
	$< 2000 3
	$(BUILD)/examples/energy_tables
