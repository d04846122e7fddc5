# SPDX-License-Identifier: GPL-2.0

LIB_PACKAGES += zlib1g-dev libzstd-dev liblzma-dev libbz2-dev
LIB_HEADERS += zlib.h zstd.h lzma.h bzlib.h
LIB_LDLIBS += -lz -lzstd -llzma -lbz2
