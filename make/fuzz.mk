# libFuzzer under ASan and UBSan, for everything that Candela parses.
#
# make fuzz       each target for FUZZ_SECONDS; FUZZ_TARGETS="obj ply" picks some
# make test-fuzz  the same FUZZ_RUNS inputs for each target on every run
#
# A target's seeds are tests/samples/TARGET/. What it learns, and any input that fails, is kept
# under build/fuzz/; `build/fuzz/fuzzer --target=obj FILE` runs one input again.

.PHONY: fuzz test-fuzz fuzzer

FUZZ_TARGETS ?= $(notdir $(wildcard tests/samples/*))
FUZZ_SECONDS ?= 600
FUZZ_RUNS ?= 2000

FUZZ_BUILD = build/fuzz
FUZZ_SERVER_SOURCES = $(wildcard server/grading/*.c server/work/*.c server/store/*.c \
    server/cli/template.c server/cli/explain_text*.c server/http/multipart.c)
SANITIZE_fuzz = $(SANITIZE_address) -fsanitize=fuzzer-no-link
FUZZ = $(FUZZ_BUILD)/fuzzer --target=$* -dict=tests/fuzz/words.dict -max_len=8192 -timeout=30 \
    -malloc_limit_mb=512 -artifact_prefix=$(FUZZ_BUILD)/$*-

# Instrumented kernels are most of the build, so the baseline one stands in for the others.
$(BUILD)/fuzzer: LDFLAGS += $(foreach isa,avx2 avx512,-Wl,--defsym=kernel_$(isa)=kernel_baseline)
$(BUILD)/fuzzer: $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/fuzz/*.c)) $(LIBRARIES)
	@$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

fuzzer:
	@$(MAKE) -s BUILD=$(FUZZ_BUILD) CC=clang SANITIZE=fuzz ISAS=baseline \
	    SERVER_SOURCES="$(FUZZ_SERVER_SOURCES)" $(FUZZ_BUILD)/fuzzer

fuzz: $(FUZZ_TARGETS:%=fuzz-%)
test-fuzz: $(FUZZ_TARGETS:%=test-fuzz-%)

fuzz-%: fuzzer
	@mkdir -p $(FUZZ_BUILD)/corpus/$*
	$(FUZZ) -max_total_time=$(FUZZ_SECONDS) -print_final_stats=1 $(FUZZ_BUILD)/corpus/$* \
	    tests/samples/$*

# The first folder receives new inputs, so it starts empty each time.
test-fuzz-%: fuzzer
	@rm -rf $(FUZZ_BUILD)/fresh/$* && mkdir -p $(FUZZ_BUILD)/fresh/$*
	@$(FUZZ) -seed=1 -runs=$(FUZZ_RUNS) $(FUZZ_BUILD)/fresh/$* tests/samples/$* \
	    2>$(FUZZ_BUILD)/$*.log || { cat $(FUZZ_BUILD)/$*.log; exit 1; }
	@echo "fuzz $*: $$(tail -n 1 $(FUZZ_BUILD)/$*.log)"
