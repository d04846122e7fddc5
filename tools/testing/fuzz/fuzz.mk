# SPDX-License-Identifier: GPL-2.0
# One libFuzzer program for each tools/testing/fuzz/fuzz_NAME.c.

FUZZ_SECONDS := 600
FUZZ := $(patsubst tools/testing/fuzz/fuzz_%.c,%,$(wildcard tools/testing/fuzz/fuzz_*.c))
FUZZ_SHARED := kunit/oracle.c kunit/name_oracle.c $(LIB_SRCS)
FUZZ_SRCS := $(wildcard tools/testing/fuzz/fuzz_*.c) $(FUZZ_SHARED)

.PHONY: fuzz test-fuzz need-libfuzzer

# The last flag is the kernel's: with it the end of an empty array may be NULL + 0.
FUZZ_FLAGS := -O2 $(SANITIZE) -fsanitize=fuzzer-no-link -fno-delete-null-pointer-checks
$(eval $(call shim_variant,fuzz,clang,$$(FUZZ_FLAGS)))

need-libfuzzer: need-libraries
	@tools/setup/need-packages clang libclang-rt-dev

$(fuzz_OBJS) $(call shim_objs,fuzz,$(FUZZ_SRCS)): | need-libfuzzer

# Its model of a server works byte by byte, and tracing that would take most of the time.
build/obj/fuzz/tools/testing/fuzz/fuzz_hello.o: OBJ_FLAGS := -fno-sanitize=fuzzer-no-link
# So do the other models. Their branches still guide a fuzzer, but not each of their comparisons.
$(call shim_objs,fuzz,$(filter kunit/%,$(FUZZ_SHARED))): OBJ_FLAGS := -fno-sanitize-coverage=trace-cmp

build/fuzz/fuzz_%: build/obj/fuzz/tools/testing/fuzz/fuzz_%.o $(fuzz_OBJS) \
		$(call shim_objs,fuzz,$(FUZZ_SHARED))
	@mkdir -p $(@D)
	@$(fuzz_LINK) -fsanitize=fuzzer -o $@ $^ $(LIB_LDLIBS)

fuzz: $(FUZZ:%=build/fuzz/fuzz_%) ## Fuzz each target for ten minutes (FUZZ=names, FUZZ_SECONDS=)
	@tools/testing/fuzz/run --seconds $(FUZZ_SECONDS) $(FUZZ)

CI_LAYERS += test-fuzz

test-fuzz: $(FUZZ:%=build/fuzz/fuzz_%) ## A short, seeded pass of each fuzzer
	@tools/testing/fuzz/run --runs 20000 $(FUZZ)
