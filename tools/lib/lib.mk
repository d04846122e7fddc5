# SPDX-License-Identifier: GPL-2.0
# The library of the command, the benchmark and the fuzzers. A folder of it that needs a
# system library adds to LIB_PACKAGES, LIB_HEADERS and LIB_LDLIBS in its own .mk file.

LIB_SRCS := $(filter-out tools/lib/shim/%, \
	$(wildcard tools/lib/*.c tools/lib/*/*.c tools/lib/*/*/*.c))

.PHONY: need-libraries need-libpcap

need-libpcap: need-libraries

need-libraries:
	@$(CC) $(CPPFLAGS) -E $(LIB_HEADERS:%=-include %) - </dev/null >/dev/null 2>&1 || \
		tools/setup/need-packages $(LIB_PACKAGES)
