# Curved cells: what they cost, and that straight ones cost no more than in release 1.0.0.

# The program dgmesh of that release. By default it is built from the repository's history.
RELEASE_COMMIT := 948ed2c
RELEASE ?= $(BUILD)/release/build/bin/dgmesh

$(BUILD)/release/build/bin/dgmesh:
	@mkdir -p $(BUILD)/release
	git archive $(RELEASE_COMMIT) | tar -x -C $(BUILD)/release
	$(MAKE) -C $(BUILD)/release BUILD=build programs

.PHONY: bench-curved
bench: bench-curved
bench-curved: $(BUILD)/bin/dgmesh $(RELEASE) ## Time curved cells, and straight ones against 1.0.0; RELEASE=its/dgmesh
	$(PYTHON) tests/bench/curved.py $^
