# SPDX-License-Identifier: GPL-2.0

LIB_PACKAGES += libmnl-dev
LIB_HEADERS += libmnl/libmnl.h
LIB_LDLIBS += -lmnl
