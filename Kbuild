# SPDX-License-Identifier: GPL-2.0

obj-m := strmatch.o

vector-objs := algos/fast_avx2.o algos/fast_avx512.o algos/fast_neon.o
sources := $(patsubst $(src)/%,%,$(wildcard $(src)/strmatch_*.c $(src)/algos/*.c))

strmatch-y := $(filter-out $(vector-objs),$(sort $(sources:.c=.o)))

# Only these files may use vector registers; see algos/fast_vector.h.
ifdef CONFIG_X86_64
strmatch-$(CONFIG_X86) += algos/fast_avx2.o algos/fast_avx512.o
avx2-flags := -msse -msse2 -mavx -mavx2 -mno-vzeroupper
CFLAGS_algos/fast_avx2.o += $(avx2-flags)
CFLAGS_algos/fast_avx512.o += $(avx2-flags) -mavx512f -mavx512bw
endif

ifdef CONFIG_ARM64
ifndef CONFIG_CPU_BIG_ENDIAN
strmatch-$(CONFIG_KERNEL_MODE_NEON) += algos/fast_neon.o
CFLAGS_REMOVE_algos/fast_neon.o += -mgeneral-regs-only
endif
endif

CFLAGS_strmatch_main.o += -DSTRMATCH_VERSION='"$(shell cat $(src)/VERSION)"'

# Counters and exports for the KUnit suites. Not for a firewall.
ifeq ($(STRMATCH_TESTING),1)
subdir-ccflags-y += -DSTRMATCH_TESTING
obj-m += kunit/
endif
