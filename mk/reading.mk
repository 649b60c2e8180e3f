# The benchmark of the Matrix Market reader, on the system of bench.mk.

.PHONY: bench-reading
bench: bench-reading
bench-reading: $(BUILD)/bin/bicgqoi $(SIPG_SYSTEM)/A.npz ## Time the Matrix Market reader against wc -w
	$(PYTHON) tests/bench/reading.py $< $(SIPG_SYSTEM)/A.mtx
