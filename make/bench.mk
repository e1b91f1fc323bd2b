# The benchmarks, one after another. Each exits with 1 if it misses a target, and so does this.

.PHONY: bench

BENCHMARKS ?= race scaling meshes http preview crowd rush class fleet editor

bench:
	@tools/deps install build test bench
	@$(MAKE) all node_modules
	@status=0; for name in $(BENCHMARKS); do \
	    echo "== $$name"; CANDELA=$(abspath $(BUILD)/candela) tools/node bench/$$name.js || status=1; \
	done; exit $$status
