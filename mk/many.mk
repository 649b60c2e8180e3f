# The benchmark of many sources and goals in one solve.

$(BUILD)/bench/many: $(call objects_of,tests/bench/many.c) $(SUPPORT_OBJECTS) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: bench-many
bench: bench-many
bench-many: $(BUILD)/bench/many ## Time 8 sources by 8 goals against one by one
	$<
