# Tests link the libraries' objects, so they can reach private functions.

LIBRARY_OBJECTS := $(bicgqoi_OBJECTS) $(dgmesh_OBJECTS) $(dgmesh-bicgqoi_OBJECTS) $(COMMON_OBJECTS)
SUPPORT_OBJECTS := $(call objects_in,tests/support) $(filter-out %/table.o,$(call objects_in,tests/gallery))
LINK_TEST = $(LINK) $^ $(CUNIT_LIBS) $(bicgqoi_LIBS) $(dgmesh_LIBS) -o $@
UNIT_FOLDERS := $(addprefix tests/,common bicgqoi dgmesh bridge property programs)

$(BUILD)/tests/unit: $(call objects_in,$(UNIT_FOLDERS)) $(SUPPORT_OBJECTS) $(LIBRARY_OBJECTS)
$(BUILD)/tests/reference: $(call objects_in,tests/reference) $(SUPPORT_OBJECTS) $(LIBRARY_OBJECTS)
$(BUILD)/tests/unit $(BUILD)/tests/reference:
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK_TEST)

.PHONY: test sanitize check-reference check-cases
test: $(BUILD)/tests/unit programs examples ## Run the tests; ONLY=word selects by file or name
	$< $(ONLY)

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# Mapping fresh shadow pages for each large workspace would take a fifth of the time.
sanitize: export ASAN_OPTIONS ?= clear_shadow_mmap_threshold=1000000000
sanitize: export WITHOUT_STUDIES = 1
sanitize: ## Run the tests, but for the long studies, under AddressSanitizer and UndefinedBehaviorSanitizer
	$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g1' SIMD_CFLAGS= INSTRUMENT='$(SANITIZERS)' test

check-reference: $(BUILD)/tests/reference programs ## Check against the public matrices and meshes in DATA
	DATA=$(DATA) PYTHON=$(PYTHON) $< $(ONLY)

CASE_GROUPS ?= bounds curved trust statement nonlinear
check-cases: programs ## Solve the problems with known answers in DATA; CASE_GROUPS selects them
	$(PYTHON) $(DATA)/../check-cases $(BUILD)/bin/dgmesh $(DATA)/cases $(CASE_GROUPS)
