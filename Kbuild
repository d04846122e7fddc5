# SPDX-License-Identifier: GPL-2.0

obj-m := strmatch.o

strmatch-y := strmatch_main.o algos/matcher.o algos/simd/path.o algos/traffic.o

# One pattern
strmatch-y += kernel/stream.o algos/dawg.o algos/rc.o algos/rf.o algos/twoway.o \
	      algos/fast/fast.o algos/fast/prepare.o algos/fast/scalar.o

# The suffix automaton and the text index
strmatch-y += kernel/index.o kernel/index_skb.o \
	      algos/automaton/absent.o algos/automaton/automaton.o \
	      algos/automaton/index.o algos/automaton/scout.o

# Many patterns
strmatch-y += kernel/any.o kernel/any_skb.o kernel/set_stream.o \
	      algos/set/buckets.o algos/set/builder.o algos/set/common_bits.o \
	      algos/set/keys.o algos/set/list.o algos/set/plan.o algos/set/scan.o \
	      algos/set/set.o algos/set/shift_or.o algos/set/shuffle.o algos/set/trie.o

# Host names
strmatch-y += kernel/name_stream.o \
	      algos/names/dns.o algos/names/http.o algos/names/look_up.o algos/names/name.o \
	      algos/names/search.o algos/names/table.o algos/names/tls.o

# Named sets
strmatch-y += kernel/sets/backend.o kernel/sets/budget.o kernel/sets/change.o \
	      kernel/sets/content.o kernel/sets/core.o kernel/sets/entries.o \
	      kernel/sets/entry_attrs.o kernel/sets/netlink.o kernel/sets/sets.o

# Only these may use vector registers; see algos/simd/.
avx2-objs := algos/fast/avx2.o algos/names/avx2.o algos/set/avx2.o
avx512-objs := algos/fast/avx512.o algos/names/avx512.o algos/set/avx512.o
neon-objs := algos/fast/neon.o algos/names/neon.o algos/set/neon.o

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

# Watches are a module of their own, for kernels that have conntrack's marks.
ifdef CONFIG_NF_CONNTRACK_MARK
obj-m += strmatch_watch.o
endif
strmatch_watch-y := kernel/watch/flow.o kernel/watch/follow.o kernel/watch/hook.o \
		    kernel/watch/monitor.o kernel/watch/netlink.o kernel/watch/watch.o \
		    algos/hello/parse.o algos/hello/spell.o algos/hello/stream.o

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
