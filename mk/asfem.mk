# The method asfem: the experiments of its paper, and the three methods side by side.

ASFEM_UNKNOWNS ?= 30000
SPIRALS ?= 3600000 2

.PHONY: asfem-rates asfem-spirals bench-methods
asfem-rates: $(BUILD)/examples/asfem_rates ## Print AS-FEM's rates in 2D, and draw them in build/plots
	@mkdir -p $(BUILD)/plots
	$< $(BUILD)/plots $(ASFEM_UNKNOWNS)

asfem-spirals: $(BUILD)/examples/asfem_spirals ## Run AS-FEM's 3D problem to two million unknowns
	@mkdir -p $(BUILD)/plots
	$< $(BUILD)/plots/asfem-spirals.svg $(SPIRALS)

bench: bench-methods
bench-methods: $(BUILD)/bin/dgmesh ## Compare the methods dwr, asfem and energy
	$(PYTHON) tests/bench/methods.py $<
