# Problems with known answers, run over degrees and tolerances; tests/gallery/table.c has the settings.

GALLERY ?=

$(BUILD)/tests/gallery: $(call objects_in,tests/gallery) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: gallery gallery-quick
gallery: $(BUILD)/tests/gallery ## Print how the estimates compare with true errors; GALLERY='dofs=1000000'
	$< $(GALLERY)

gallery-quick: $(BUILD)/tests/gallery ## The same on small meshes
	$< dofs=12000
