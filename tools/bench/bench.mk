# SPDX-License-Identifier: GPL-2.0

# What shapes the code in Debian's kernel builds, as far as it can run in a process.
BENCH_FLAGS := -O2 -fno-pie -fno-strict-overflow -fno-delete-null-pointer-checks \
	-fno-jump-tables -fstack-protector-strong -fno-stack-clash-protection
BENCH_GCC_FLAGS := -fconserve-stack -fno-allow-store-data-races -ftrivial-auto-var-init=zero
BENCH_FLAGS_x86_64 := -mno-sse -mno-mmx -mno-sse2 -mno-avx -mno-80387 -mno-red-zone \
	-falign-jumps=1 -falign-loops=1 -fcf-protection=none
BENCH_FLAGS_aarch64 := -mgeneral-regs-only

BENCH_CPU := $(release_CPU)
$(eval $(call shim_variant,bench,$(CC),$$(BENCH_FLAGS) $$(BENCH_GCC_FLAGS) $$(BENCH_CPU_FLAGS)))
BENCH_CPU_FLAGS = $(BENCH_FLAGS_$(BENCH_CPU))
build/obj/bench/%neon.o: BENCH_CPU_FLAGS :=

# The kernel's own backends, built like ours.
BENCH_PEERS := $(call shim_objs,bench,build/bench/ts_bm.c build/bench/ts_kmp.c)

# The harness needs floating point, and so is built as an ordinary program.
$(eval $(call shim_variant,harness,$(CC),-O2 -fno-pie))
BENCH_OBJS := $(call shim_objs,harness, \
	$(filter-out tools/bench/vector_save_%,$(wildcard tools/bench/*.c)) \
	$(wildcard tools/bench/vector_save_$(BENCH_CPU).c) \
	$(LIB_SRCS))

# Vectorscan is Hyperscan's port to other CPUs.
BENCH_PACKAGES := libdivsufsort-dev python3 \
	$(if $(filter x86_64,$(BENCH_CPU)),libhyperscan-dev,libvectorscan-dev)

BENCH_NEEDS := build/bench/bench build/bench/english.txt

.PHONY: bench bench-docs bench-router bench-router-docs bench-module bench-packages

bench: $(BENCH_NEEDS) ## Time sets, rules and the index in user space (LIST=, AS=, EXCEPT=, PCAP=)
	@tools/bench/run

bench-docs: $(BENCH_NEEDS) ## Run the benchmark, and rewrite its figures in the docs
	@tools/bench/run --docs

ROUTER_NEEDS := build/bench/bench build/strmatch

bench-router: $(ROUTER_NEEDS) ## Time a whole firewall in User-Mode Linux (LIST=, AS=, PCAP=, ONLY=)
	@tools/bench/router/run

bench-router-docs: $(ROUTER_NEEDS) ## Run that, and rewrite its figures and the chart in the docs
	@tools/bench/router/run --docs

bench-module: module ## Build strmatch_bench.ko, which times skb_find_text() in the kernel
	+@tools/bench/kernel/build "$$(cat build/kdir)"

bench-packages: need-libraries
	@tools/setup/need-packages $(BENCH_PACKAGES)

$(BENCH_OBJS): | bench-packages

build/bench/bench: $(BENCH_OBJS) $(bench_OBJS) $(BENCH_PEERS)
	@echo '  LD      $@'
	@$(harness_LINK) -no-pie -o $@ $^ -lhs -ldivsufsort $(LIB_LDLIBS) -lm

build/bench/ts_bm.c build/bench/ts_kmp.c build/bench/english.txt: tools/bench/from-kernel
	@tools/bench/from-kernel $@
