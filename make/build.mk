# Compiles the renderer, the server and the program.

BUILD ?= build$(if $(SANITIZE),/$(SANITIZE))
PKG_CONFIG ?= pkg-config

SANITIZE_address = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZE_thread = -fsanitize=thread
CFLAGS ?= $(if $(SANITIZE),-O1 -g1 -fno-omit-frame-pointer,-O2 -g1)

LINKED_PACKAGES = jansson libisal nettle
# Loaded when first needed; see base/library.h.
LOADED_PACKAGES = libpng libjpeg libmicrohttpd sqlite3 hiredis libarchive yaml-0.1 libcurl
package_flags = $(shell $(PKG_CONFIG) $(1) 2>/dev/null)

# No contraction into FMA: every instruction set must round alike.
LANGUAGE := -std=c11 -D_GNU_SOURCE -I. -pthread -ffp-contract=off -fno-math-errno \
    $(patsubst -I%,-isystem %,$(call package_flags,--cflags $(LINKED_PACKAGES) $(LOADED_PACKAGES)))
WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 \
    -Werror=implicit-function-declaration \
    $(if $(WERROR),-Werror)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(SANITIZE_$(SANITIZE)) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) -pthread $(SANITIZE_$(SANITIZE)) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)

LIBS := $(call package_flags,--libs $(LINKED_PACKAGES)) -lm

# The kernel is compiled once for each instruction set, and once more to record for explain.
ISAS := baseline $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
ISA_FLAGS_avx2 = -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
ISA_FLAGS_avx512 = $(ISA_FLAGS_avx2) -mavx512f -mavx512dq -mavx512bw -mavx512vl
ISA_FLAGS_recording = -DRECORDING=1
# Left alone, GCC copies any struct of more than two 512-bit vectors through memory.
KERNEL_FLAGS := $(if $(findstring clang,$(shell $(CC) --version 2>/dev/null)),, \
    --param sra-max-scalarization-size-Ospeed=2048 -fno-tree-vectorize)
KERNEL_SOURCE = renderer/kernel/kernel.c

RENDERER_SOURCES = $(filter-out $(KERNEL_SOURCE),$(wildcard renderer/*.c renderer/*/*.c))
SERVER_SOURCES = $(wildcard server/*/*.c)
RENDERER_OBJECTS = $(foreach isa,$(ISAS) recording,$(KERNEL_SOURCE:%.c=$(BUILD)/%.$(isa).o)) \
    $(RENDERER_SOURCES:%.c=$(BUILD)/%.o)
SERVER_OBJECTS = $(SERVER_SOURCES:%.c=$(BUILD)/%.o)
LIBRARIES = $(BUILD)/libserver.a $(BUILD)/librenderer.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC  $<"
	@$(COMPILE) -c $< -o $@

define isa_rule
$$(BUILD)/%.$(1).o: %.c
	@mkdir -p $$(@D)
	@echo "  CC  $$< ($(1))"
	@$$(COMPILE) $$(KERNEL_FLAGS) $$(ISA_FLAGS_$(1)) -c $$< -o $$@
endef
$(foreach isa,$(ISAS) recording,$(eval $(call isa_rule,$(isa))))

$(BUILD)/librenderer.a: $(RENDERER_OBJECTS)
$(BUILD)/libserver.a: $(SERVER_OBJECTS)
$(LIBRARIES):
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/candela: $(BUILD)/server/main.o $(LIBRARIES)
	@echo "  LD  $@"
	@$(LINK) $^ $(LIBS) -o $@

-include $(wildcard $(addprefix $(BUILD)/,*/*.d */*/*.d))
