# The test suites. Each tests/unit/*_test.c is a Check program; each tests/kernel/*_test.c is one
# per instruction set. Node's runner drives the built program.

.PHONY: test test-unit test-program test-web

UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*_test.c))
KERNEL_TESTS = $(foreach isa,$(ISAS), \
    $(patsubst %.c,$(BUILD)/%.$(isa),$(wildcard tests/kernel/*_test.c)))
TEST_SUPPORT = $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
NODE_TEST = CANDELA=$(abspath $(BUILD)/candela) tools/node --test --test-reporter=spec

# These check Candela's files against the libraries themselves.
$(BUILD)/tests/unit/store_test: TEST_PACKAGES = sqlite3
$(BUILD)/tests/unit/image_file_test: TEST_PACKAGES = libpng
$(BUILD)/tests/unit/png_bands_test: TEST_PACKAGES = zlib

$(UNIT_TESTS) $(KERNEL_TESTS): %: %.o $(TEST_SUPPORT) $(LIBRARIES)
	@$(LINK) $^ $(call package_flags,--libs check $(TEST_PACKAGES)) $(TEST_LIBS) $(LIBS) -o $@

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	@touch $@

# A name such as run/build/tests/unit/pool_test runs that program, so that make can run several.
run/%: %
	@$<

test-unit: $(addprefix run/,$(UNIT_TESTS) $(KERNEL_TESTS))

# Node would leave one core free, which on two means a file at a time, though these often just wait.
test-program: $(BUILD)/candela node_modules
	@$(NODE_TEST) --test-concurrency=$(shell nproc) $(wildcard tests/program/*.test.js)

test-web: node_modules swagger-ui
	@$(MAKE) $(BUILD)/candela
	@$(NODE_TEST) --test-concurrency=$(shell nproc) $(wildcard tests/web/*.test.js)

test:
	@tools/deps install build test
	@$(MAKE) test-unit
	@$(MAKE) test-program
	@$(MAKE) test-web
	@$(MAKE) test-unit SANITIZE=address
	@$(MAKE) test-program SANITIZE=address
	@$(MAKE) test-threads
	@$(MAKE) test-fuzz
