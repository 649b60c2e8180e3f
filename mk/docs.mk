# The API reference, and the code in the manual.

DOXYGEN ?= doxygen

.PHONY: docs test-docs
docs: ## Build the API reference in build/docs/html; a warning is an error
	@mkdir -p $(BUILD)/docs
	$(call say,DOCS,$(BUILD)/docs/html/index.html)VERSION=$(VERSION) DOCS_FOLDER=$(BUILD)/docs $(DOXYGEN) docs/Doxyfile

test-docs: all ## Compile and run each program, and solve each problem file, in README.md and docs/
	@BUILD='$(BUILD)' CC='$(CC)' CXX='$(CXX)' PETSC_FLAGS="$(if $(PETSC_OBSTACLE),,$(PETSC_CFLAGS) $(PETSC_LIBS))" \
		sh tests/docs/run.sh $(wildcard README.md docs/*.md)
