# make          build build/candela; names missing packages, installs nothing
# make run      install what is missing, build, and serve (ARGS="--listen ...")
# make test     install what is missing, and run every test
# make lint     clang-format, clang-tidy, ESLint and tsc
# make bench    race the peers; see docs/performance.md
# make deps     install the packages for run, test and lint
#
# SANITIZE=address or SANITIZE=thread builds into a folder of its own. WERROR=1 fails on warnings.

MAKEFLAGS += --no-print-directory
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all run deps clean

include make/build.mk
include $(filter-out make/build.mk,$(sort $(wildcard make/*.mk)))

all:
	@tools/deps check build
	@$(MAKE) -s $(BUILD)/candela

run:
	@tools/deps install build run
	@$(MAKE) swagger-ui
	@$(MAKE) all
	$(BUILD)/candela serve $(ARGS)

deps:
	@tools/deps install build run test lint

clean:
	rm -rf build
