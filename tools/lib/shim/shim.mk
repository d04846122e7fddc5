# SPDX-License-Identifier: GPL-2.0
# Builds the module's own sources for user space.
#
#   $(eval $(call shim_variant,NAME,COMPILER,FLAGS))
#
# makes a rule that compiles any FILE.c of the project to build/obj/NAME/FILE.o,
# and defines
#
#   $(NAME_OBJS)  the module and the shim; link them whole, not from an archive
#   $(NAME_LINK)  the command that links a program
#
# $(call shim_objs,NAME,FILES) names a variant's objects for further sources, and
# a target-specific OBJ_FLAGS adds to their flags.

SHIM_EMPTY_DIR := build/obj/include

# Kernel headers whose contents are in kernel.h.
SHIM_EMPTY := $(patsubst %,$(SHIM_EMPTY_DIR)/%.h, \
	$(addprefix linux/,bitops bits bug build_bug cache compiler container_of err export \
		gfp init kernel math minmax mm moduleparam overflow prefetch printk rcupdate \
		sched sizes slab string sysfs vmalloc) \
	$(addprefix asm/,cpufeature fpu/api neon processor simd))

SHIM_CFLAGS := -std=gnu11 -g -Wall -Wextra -Wno-unused-parameter -Wno-sign-compare \
	-Wno-missing-field-initializers -Wno-pointer-sign \
	-fno-strict-aliasing -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DSTRMATCH_VERSION='"$(VERSION)"' \
	-I. -Itools/lib/shim -I$(SHIM_EMPTY_DIR) -include tools/lib/shim/kernel.h

SHIM_VECTOR_x86_64 := $(wildcard algos/*/*avx2.c algos/*/*avx512.c)
SHIM_VECTOR_aarch64 := $(wildcard algos/*/*neon.c)
SHIM_CONFIG_x86_64 := -DCONFIG_X86_64
SHIM_CONFIG_aarch64 := -DCONFIG_ARM64 -DCONFIG_KERNEL_MODE_NEON

SHIM_SRCS := $(filter-out %_skb.c $(SHIM_VECTOR_x86_64) $(SHIM_VECTOR_aarch64), \
	$(wildcard strmatch_main.c kernel/*.c algos/*.c algos/*/*.c tools/lib/shim/*.c))

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer \
	-DSHIM_ASAN

shim_objs = $(patsubst %.c,build/obj/$(1)/%.o,$(2))

# A cross compiler's name tells its CPU, also before it is installed.
shim_cpu = $(firstword $(subst -, ,$(or $(filter %-gcc,$(notdir $(1))), \
	$(shell $(1) -dumpmachine 2>/dev/null || uname -m))))

define shim_variant
$(1)_CPU := $$(call shim_cpu,$(2))
$(1)_OBJS := $$(call shim_objs,$(1),$$(SHIM_SRCS) $$(SHIM_VECTOR_$$($(1)_CPU)))
$(1)_LINK = $(2) $(3)

build/obj/$(1)/%avx2.o: VECTOR_FLAGS := -msse -msse2 -mavx -mavx2 -mno-vzeroupper
build/obj/$(1)/%avx512.o: VECTOR_FLAGS := -msse -msse2 -mavx -mavx2 -mno-vzeroupper -mavx512f -mavx512bw

build/obj/$(1)/%.o: %.c VERSION | $$(SHIM_EMPTY)
	@mkdir -p $$(@D)
	@echo '  CC      $$@'
	@$(2) $$(SHIM_CFLAGS) $$(SHIM_CONFIG_$$($(1)_CPU)) $(3) $$(OBJ_FLAGS) $$(VECTOR_FLAGS) \
		-MMD -MP -c -o $$@ $$<

-include $$(shell find build/obj/$(1) -name '*.d' 2>/dev/null)
endef

$(SHIM_EMPTY):
	@mkdir -p $(@D)
	@touch $@

# For users, and for tests.
$(eval $(call shim_variant,release,$(CC),-O2 $$(CPPFLAGS) $$(CFLAGS)))
$(eval $(call shim_variant,asan,$(CC),-O1 $$(SANITIZE) -DSTRMATCH_TESTING))
