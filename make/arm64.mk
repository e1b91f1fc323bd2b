# make arm64-check  cross-compile on x86-64 Debian, and compare pixels under qemu-user

.PHONY: arm64-check

ARM64_BUILD = build/arm64
ARM64_ROOT = $(abspath build/sysroot/arm64)
ARM64_RUN = qemu-aarch64 -L $(ARM64_ROOT) $(ARM64_BUILD)/candela
SAME_ON_ARM64 = tools/same-pixels $(BUILD)/candela '$(ARM64_RUN)'

$(ARM64_ROOT)/complete: tools/packages/build
	tools/sysroot arm64 $(@D) $$(grep -e -dev$$ $<)
	@touch $@

arm64-check:
	@tools/deps install build arm64
	@$(MAKE) $(ARM64_ROOT)/complete
	@PKG_CONFIG_SYSROOT_DIR=$(ARM64_ROOT) PKG_CONFIG_LIBDIR=$(ARM64_ROOT)/usr/lib/aarch64-linux-gnu/pkgconfig \
	    $(MAKE) BUILD=$(ARM64_BUILD) AR=aarch64-linux-gnu-ar \
	    CC='aarch64-linux-gnu-gcc --sysroot=$(ARM64_ROOT)' $(ARM64_BUILD)/candela
	@$(MAKE) all
	@$(ARM64_RUN) --version
	@$(SAME_ON_ARM64) '' $(wildcard tests/conformance/*.json)
	@$(SAME_ON_ARM64) '--width 96 --samples 4' $(wildcard examples/*.json)
