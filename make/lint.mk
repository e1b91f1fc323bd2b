# Formatting and static checks, over the tests too.

.PHONY: lint lint-c lint-js format

C_FILES = $(shell find $(wildcard renderer server tests bench) -name '*.[ch]')
TIDY_STAMPS = $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))

$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(LANGUAGE) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

lint-c: $(TIDY_STAMPS)
	@clang-format --dry-run --Werror $(C_FILES)

lint-js: node_modules
	npx eslint .
	npx tsc -p jsconfig.json

lint:
	@tools/deps install build test lint
	@$(MAKE) lint-c lint-js

format:
	clang-format -i $(C_FILES)
