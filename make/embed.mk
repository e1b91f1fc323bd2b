# Builds the editor, the examples and the OpenAPI document into the program.

.PHONY: FORCE

CODEMIRROR ?= /usr/share/javascript/codemirror
CODEMIRROR_FILES = lib/codemirror.js lib/codemirror.css mode/javascript/javascript.js \
    addon/edit/matchbrackets.js addon/edit/closebrackets.js
EMBEDDED_FILES = $(sort $(wildcard examples/*.json) server/routes/openapi.json \
    $(if $(wildcard web),$(shell find web -type f ! -name '.*' ! -name '*~'))) \
    $(addprefix $(CODEMIRROR)/,$(CODEMIRROR_FILES))

# The table holds every file's hash, so it changes exactly when a file is added, edited or removed.
$(BUILD)/embedded.c: FORCE
	@mkdir -p $(@D)
	@sha256sum $(EMBEDDED_FILES) >$@.sums
	@awk -v codemirror='$(CODEMIRROR)/' -f make/embed.awk $@.sums >$@.new
	@cmp -s $@.new $@ || cp $@.new $@

$(BUILD)/embedded.o: $(BUILD)/embedded.c server/routes/embedded.h
	@echo "  CC  $<"
	@$(COMPILE) -c $< -o $@

$(BUILD)/libserver.a: $(BUILD)/embedded.o
