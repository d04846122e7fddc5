# SPDX-License-Identifier: GPL-2.0

obj-m := strmatch.o

sources := $(wildcard $(addprefix $(src)/,strmatch_main.c kernel/*.c kernel/*/*.c algos/*.c algos/*/*.c))
objects := $(sort $(sources:$(src)/%.c=%.o))

# Only files of these names may use vector registers; see algos/simd/.
avx2-objs := $(filter %avx2.o,$(objects))
avx512-objs := $(filter %avx512.o,$(objects))
neon-objs := $(filter %neon.o,$(objects))

# Watches are a module of their own, for kernels that have conntrack's marks.
watch-objs := $(filter kernel/watch/% algos/hello/%,$(objects))
ifdef CONFIG_NF_CONNTRACK_MARK
obj-m += strmatch_watch.o
strmatch_watch-y := $(watch-objs)
endif

strmatch-y := $(filter-out $(avx2-objs) $(avx512-objs) $(neon-objs) $(watch-objs),$(objects))

ifdef CONFIG_X86_64
strmatch-y += $(avx2-objs) $(avx512-objs)
avx2-flags := -msse -msse2 -mavx -mavx2 -mno-vzeroupper
$(foreach o,$(avx2-objs),$(eval CFLAGS_$(o) += $(avx2-flags)))
$(foreach o,$(avx512-objs),$(eval CFLAGS_$(o) += $(avx2-flags) -mavx512f -mavx512bw))
endif

ifdef CONFIG_ARM64
ifndef CONFIG_CPU_BIG_ENDIAN
strmatch-$(CONFIG_KERNEL_MODE_NEON) += $(neon-objs)
$(foreach o,$(neon-objs),$(eval CFLAGS_REMOVE_$(o) += -mgeneral-regs-only))
endif
endif

ccflags-y += -I$(src)

# Before 5.18 the kernel's own dialect is gnu89.
subdir-ccflags-y += $(if $(filter -std=gnu89,$(KBUILD_CFLAGS)),-std=gnu11)

CFLAGS_strmatch_main.o += -DSTRMATCH_VERSION='"$(shell cat $(src)/VERSION)"'
CFLAGS_kernel/watch/watch.o += $(CFLAGS_strmatch_main.o)

# Counters and exports for the KUnit suites. Not for a firewall.
ifeq ($(STRMATCH_TESTING),1)
subdir-ccflags-y += -DSTRMATCH_TESTING
obj-m += kunit/
endif
