# The anisotropic refinements: their sizes on the layers problem, and their part of the gallery.

$(BUILD)/tests/layers: $(call objects_in,tests/layers) \
		$(filter-out %/table.o,$(call objects_in,tests/gallery)) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: anisotropic-sizes anisotropic-quick
anisotropic-sizes: $(BUILD)/tests/layers ## Check the unknowns that the layers problem needs for an error of 4e-10
	$<

anisotropic-quick: anisotropic-sizes $(BUILD)/tests/gallery ## The same, and the gallery on small meshes
	$(BUILD)/tests/gallery refinement=anisotropic dofs=8000
	$(BUILD)/tests/gallery refinement=anisotropic-hp dofs=8000
