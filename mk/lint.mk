# Each check leaves a stamp for each file, so a second run looks only at what changed.

CLANG_FORMAT ?= clang-format
CLANG_TIDY ?= clang-tidy

CODE := $(sort $(shell find include lib src examples tests -name '*.[ch]' -o -name '*.cpp' 2>/dev/null))
SCRIPTS := $(sort $(shell find examples tests -name '*.py' -not -path 'tests/bench/peers/*' 2>/dev/null))
TIDY_SOURCES = $(filter-out lib/petsc/% tests/petsc/% examples/petsc/%,$(filter %.c,$(CODE)))
TIDY_FLAGS = $(LANGUAGE) -Isrc $(TEST_FLAGS) $(SUPERLU_CFLAGS)
# The budget of the analyser's shallow mode, with the inlining of its deep one. The default takes thrice as long.
TIDY_BUDGET ?= -Xclang -analyzer-config -Xclang max-nodes=75000

.PHONY: lint lint-unbuilt format lint-format lint-tidy lint-warnings lint-headers lint-includes lint-python
lint: lint-warnings lint-unbuilt ## Check format, warnings, headers and clang-tidy
lint-unbuilt: lint-format lint-headers lint-includes lint-tidy lint-python

format: ## Apply clang-format
	@$(CLANG_FORMAT) -i $(CODE)

lint-format:
	@$(CLANG_FORMAT) --dry-run --Werror $(CODE)

lint-warnings:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/strict WERROR=-Werror all examples

PUBLIC_HEADERS = $(filter-out %petsc.h,$(filter include/%,$(CODE)))
lint-headers:
	@for header in $(PUBLIC_HEADERS); do \
		$(CC) -std=c99 -Iinclude $(WARNINGS) -Werror -fsyntax-only -x c $$header && \
		$(CXX) -std=c++11 -Iinclude -Wall -Wextra -Wpedantic -Werror -fsyntax-only -x c++ $$header || exit 1; \
	done

lint-includes:
	@sh mk/check-includes.sh

lint-tidy: $(TIDY_SOURCES:%=$(BUILD)/tidy/%.ok)

$(BUILD)/tidy/%.ok: % .clang-tidy
	@mkdir -p $(@D)
	$(call say,TIDY,$<)$(CLANG_TIDY) --quiet $< -- $(TIDY_FLAGS) $(TIDY_BUDGET) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@$(CC) $(TIDY_FLAGS) -MM -MP -MT $@ -MF $@.d $<
	@touch $@

-include $(shell find $(BUILD)/tidy -name '*.d' 2>/dev/null)

lint-python:
	$(if $(SCRIPTS),flake8 --max-line-length 110 $(SCRIPTS) && \
		mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy $(SCRIPTS))
