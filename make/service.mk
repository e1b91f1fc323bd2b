# The pool, the budgets, the caches, the store and the connections under ThreadSanitizer.

.PHONY: test-threads test-threads-run

THREADED_UNIT_TESTS = $(addprefix $(BUILD)/tests/unit/,pool_test cache_test store_test stream_test obj_pieces_test)
THREADED_PROGRAM_TESTS = $(addprefix tests/program/,connections.test.js sharing.test.js jobs.test.js \
    fairness.test.js)

test-threads:
	@$(MAKE) test-threads-run SANITIZE=thread

test-threads-run: export TSAN_OPTIONS = halt_on_error=1 atexit_sleep_ms=0
test-threads-run: $(addprefix run/,$(THREADED_UNIT_TESTS)) $(BUILD)/candela node_modules
	@$(NODE_TEST) --test-concurrency=$(shell nproc) $(THREADED_PROGRAM_TESTS)
