# The whole goal-oriented job: against FEniCS, and as Dolejší and Tichý ran it.

.PHONY: bench-adaptive paper-tables
bench: bench-adaptive
bench-adaptive: $(BUILD)/bin/dgmesh ## Time the cross problem against FEniCS
	$(BENCH_PYTHON) tests/bench/adaptive.py $<

paper-tables: $(addprefix $(BUILD)/examples/dolejsi_tichy_,histories tables) ## Repeat the experiments of Dolejší and Tichý
	@mkdir -p $(BUILD)/figures
	$< $(BUILD)/figures
	@for table in 2 3 4 5; do echo; $(word 2,$^) $$table || exit 1; done

.PHONY: bench-nonlinear
bench: bench-nonlinear
bench-nonlinear: $(BUILD)/bin/dgmesh ## Time Bratu's problem against its linearisation and against FEniCS
	$(BENCH_PYTHON) tests/bench/nonlinear.py $<
