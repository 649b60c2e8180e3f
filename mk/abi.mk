# The ABI of each shared library, against its baseline in abi/. Names and enumerators may be added, and nothing else.
#
# abidiff compares stand-ins that are compiled from the public headers alone; see abi-stand-in.sh. In the libraries
# themselves it would see inside the handles, because it tells public headers from private ones by their base names.

ABI_BASELINE ?= abi
ABI_FILES = $(LIBRARIES:%=$(BUILD)/abi/%.abi)

$(BUILD)/abi/bicgqoi-petsc.abi: FLAGS = $(PETSC_CFLAGS)
$(BUILD)/abi/%.abi: $(BUILD)/lib/lib%.so $(shell find include -name '*.h') mk/abi-stand-in.sh
	@mkdir -p $(@D)
	@sh mk/abi-stand-in.sh $< $(subst -,_,$*).h > $(@:.abi=.c)
	@$(CC) -Iinclude $(FLAGS) -g -fPIC -shared -Wl,-soname,$$(objdump -p $< | awk '$$1 == "SONAME" { print $$2 }') \
		-Wl,--version-script,$(BUILD)/obj/$*.map $(@:.abi=.c) -o $(@:.abi=.so)
	$(call say,ABI,$@)abidw --no-show-locs --no-corpus-path --no-comp-dir-path --no-architecture --no-elf-needed \
		--short-locs --type-id-style hash --out-file $@ $(@:.abi=.so)

# The rules of the PETSc adapter are read after these.
.SECONDEXPANSION:
.PHONY: abi-check abi-baseline
abi-check: $$(ABI_FILES) ## Compare the ABI of each library with its baseline
	@for name in $(LIBRARIES); do \
		test -f $(ABI_BASELINE)/$$name.abi || { echo "lib$$name has no baseline; see make abi-baseline."; exit 1; }; \
		abidiff --no-added-syms --no-architecture $(ABI_BASELINE)/$$name.abi $(BUILD)/abi/$$name.abi || exit 1; \
		echo "ok    lib$$name"; \
	done

abi-baseline: $$(ABI_FILES) ## Record the present ABI, at a release
	@mkdir -p $(ABI_BASELINE)
	cp $^ $(ABI_BASELINE)
