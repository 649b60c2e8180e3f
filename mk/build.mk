# The libraries, the programs and the examples.

sources_in = $(sort $(shell find $1 -name '*.c' 2>/dev/null))
objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %.simd.c,$1)) \
	$(foreach isa,$(ISAS),$(patsubst %.simd.c,$(BUILD)/obj/%.$(isa).o,$(filter %.simd.c,$1)))
objects_in = $(call objects_of,$(call sources_in,$1))

COMPILE = $(CC) $(LANGUAGE) $(CPPFLAGS) $(WARNINGS) $(WERROR) $(CFLAGS) $(INSTRUMENT) -MMD -MP
LINK = $(CC) $(CFLAGS) $(INSTRUMENT) $(LDFLAGS)

$(BUILD)/obj/lib/%.o: FLAGS = $(LIBRARY_FLAGS)
$(BUILD)/obj/src/%.o: FLAGS = -Isrc -Ilib
$(BUILD)/obj/tests/%.o: FLAGS = $(TEST_FLAGS)
$(BUILD)/obj/tests/%.o: override WERROR =

$(BUILD)/obj/%.o: %.c | deps-first
	@mkdir -p $(@D)
	$(call say,CC,$<)$(COMPILE) $(FLAGS) -c $< -o $@

define simd_rule
$$(BUILD)/obj/%.$1.o: %.simd.c | deps-first
	@mkdir -p $$(@D)
	$$(call say,CC,'$$< ($1)')$$(COMPILE) $$(FLAGS) $$(SIMD_CFLAGS) -ffp-contract=fast -DSIMD_ISA=$1 \
		$$(ISA_FLAGS_$1) -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call simd_rule,$(isa))))

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

# Each library takes from this archive the parts of lib/common that it uses.
COMMON_OBJECTS := $(call objects_in,lib/common)
$(BUILD)/obj/common.a: $(COMMON_OBJECTS)
	@rm -f $@
	$(call say,AR,$@)$(AR) rcs $@ $^

# library_rules NAME, FOLDER, PREFIX OF ITS SYMBOLS, OUR LIBRARIES THAT IT NEEDS
# The static library is one object whose private symbols are local, so they cannot clash with a user's.
define library_rules
LIBRARIES += $1
$1_OBJECTS := $$(call objects_in,$2)

$$(BUILD)/obj/$1.map: include/bicgqoi/status.h
	@mkdir -p $$(@D)
	@echo '$$(shell echo $1 | tr a-z- A-Z_)_$$(SOVERSION) { global: $3*; local: *; };' > $$@

$$(BUILD)/lib/lib$1.so: $$($1_OBJECTS) $$(BUILD)/obj/common.a $$(BUILD)/obj/$1.map $(4:%=$$(BUILD)/lib/lib%.so)
	@mkdir -p $$(@D)
	$$(call say,LINK,$$@)$$(LINK) -shared -Wl,-soname,$$(@F).$$(SOVERSION) -Wl,--as-needed \
		-Wl,--version-script,$$(filter %.map,$$^) -Wl,-rpath,'$$$$ORIGIN' \
		$$(filter-out %.map,$$^) $$($1_LIBS) -lm -o $$@.$$(VERSION)
	@ln -sf $$(@F).$$(VERSION) $$@.$$(SOVERSION)
	@ln -sf $$(@F).$$(SOVERSION) $$@

$$(BUILD)/lib/lib$1.a: $$($1_OBJECTS) $$(BUILD)/obj/common.a
	@mkdir -p $$(@D)
	@$$(LD) -r $$^ -o $$(BUILD)/obj/$1.o
	@$$(OBJCOPY) --localize-hidden $$(BUILD)/obj/$1.o
	@rm -f $$@
	$$(call say,AR,$$@)$$(AR) rcs $$@ $$(BUILD)/obj/$1.o
endef

$(eval $(call library_rules,bicgqoi,lib/bicgqoi,bicgqoi_))
$(eval $(call library_rules,dgmesh,lib/dgmesh,dgmesh_))
$(eval $(call library_rules,dgmesh-bicgqoi,lib/bridge,dgmesh_,dgmesh bicgqoi))

# Programs and examples see the public API only, and programs have their own copy of lib/common.
# They find the libraries in ../lib, here and once installed.
SHARED_LIBRARIES := $(LIBRARIES:%=$(BUILD)/lib/lib%.so)
USER_LINK = -Wl,--as-needed -Wl,-rpath,'$$ORIGIN/../lib'

PROGRAMS := $(patsubst src/%/main.c,$(BUILD)/bin/%,$(wildcard src/*/main.c))
$(BUILD)/bin/bicgqoi: $(call objects_in,src/bicgqoi src/cli) $(BUILD)/obj/common.a $(BUILD)/lib/libbicgqoi.so
$(BUILD)/bin/dgmesh: $(call objects_in,src/dgmesh src/cli) $(BUILD)/obj/common.a $(SHARED_LIBRARIES)
$(BUILD)/bin/dgmesh: EXTRA_LIBS = $(PROBLEM_FILE_LIBS)
$(PROGRAMS):
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK) $(USER_LINK) $^ $(EXTRA_LIBS) $(ZLIB_LIBS) -lm -o $@

EXAMPLES := $(patsubst examples/%,$(BUILD)/examples/%,$(basename $(wildcard examples/*.c examples/*.cpp)))
$(BUILD)/examples/%: $(BUILD)/obj/examples/%.o $(SHARED_LIBRARIES)
	@mkdir -p $(@D)
	$(call say,LINK,$@)$(LINK) $(USER_LINK) $^ $(LAPACK_LIBS) -lm -o $@

$(BUILD)/examples/%: examples/%.cpp $(SHARED_LIBRARIES)
	@mkdir -p $(@D)
	$(call say,CXX,$<)$(CXX) -std=c++11 -Iinclude -Wall -Wextra -Wpedantic $(WERROR) $(CXXFLAGS) $(INSTRUMENT) \
		$(LDFLAGS) $(USER_LINK) $^ -o $@

.PHONY: libraries programs examples demo
libraries: $(foreach name,$(LIBRARIES),$(BUILD)/lib/lib$(name).so $(BUILD)/lib/lib$(name).a)
programs: $(PROGRAMS)
examples: $(EXAMPLES) ## Build the examples

demo: $(BUILD)/examples/cross ## Solve the cross problem adaptively, to 1e-8
	$< examples/problems/cross.msh
