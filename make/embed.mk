# Builds the editor, the manual, the examples and the OpenAPI document into the program.

.PHONY: FORCE swagger-ui

CODEMIRROR ?= /usr/share/javascript/codemirror
CODEMIRROR_FILES = lib/codemirror.js lib/codemirror.css mode/javascript/javascript.js \
    addon/edit/matchbrackets.js addon/edit/closebrackets.js addon/hint/show-hint.js
MARKED ?= /usr/share/javascript/marked
# Debian has no Swagger UI, so it comes from npm, and a build that lacks it leaves it out.
SWAGGER_UI ?= build/npm/node_modules/swagger-ui-dist
SWAGGER_UI_FILES = swagger-ui-bundle.js swagger-ui.css LICENSE NOTICE swagger-ui-bundle.js.LICENSE.txt
EMBEDDED_FILES = $(sort $(wildcard examples/*.json README.md docs/*.md docs/images/*.png) \
    server/routes/openapi.json \
    $(if $(wildcard web),$(shell find web -type f ! -name '.*' ! -name '*~'))) \
    $(addprefix $(CODEMIRROR)/,$(CODEMIRROR_FILES)) \
    $(wildcard $(MARKED)/marked.min.js $(addprefix $(SWAGGER_UI)/,$(SWAGGER_UI_FILES)))
LIBRARY_FOLDERS = codemirror=$(CODEMIRROR)/ marked=$(MARKED)/ swagger-ui=$(SWAGGER_UI)/

swagger-ui:
	@cmp -s package-lock.json build/npm/fetched || { command -v npm >/dev/null && \
	    mkdir -p build/npm && cp package.json package-lock.json build/npm && \
	    npm ci --prefix build/npm --omit=dev --ignore-scripts --no-audit --no-fund --silent \
	        --prefer-offline --fetch-retries=0 --fetch-timeout=20000 && \
	    cp package-lock.json build/npm/fetched; } || \
	    echo 'Swagger UI could not be fetched with npm, so /docs/try will be left out.' >&2

# The table holds every file's hash, so it changes exactly when a file is added, edited or removed.
$(BUILD)/embedded.c: FORCE
	@mkdir -p $(@D)
	@sha256sum $(EMBEDDED_FILES) >$@.sums
	@awk -v libraries='$(LIBRARY_FOLDERS)' -f make/embed.awk $@.sums >$@.new
	@cmp -s $@.new $@ || cp $@.new $@

$(BUILD)/embedded.o: $(BUILD)/embedded.c server/routes/embedded.h
	@echo "  CC  $<"
	@$(COMPILE) -c $< -o $@

$(BUILD)/libserver.a: $(BUILD)/embedded.o
