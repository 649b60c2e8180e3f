# Problems with known answers, run over degrees and tolerances; tests/gallery/table.c has the settings.

GALLERY ?=

$(BUILD)/tests/gallery: $(call objects_in,tests/gallery) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: gallery gallery-quick gallery-variants galleries-quick
gallery: $(BUILD)/tests/gallery ## Print how the estimates compare with true errors; GALLERY='dofs=1000000'
	$< $(GALLERY)

gallery-quick: $(BUILD)/tests/gallery ## The same on small meshes
	$< dofs=12000

gallery-variants: $(BUILD)/tests/gallery
	$< refinement=hp degrees=13 dofs=15000
	$< method=asfem degrees=13 dofs=5000
	$< list=nonlinear degrees=23 dofs=5000

galleries-quick: gallery-quick gallery-variants anisotropic-quick energy-quick ## And for every method and refinement
