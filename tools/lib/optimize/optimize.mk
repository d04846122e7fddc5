# SPDX-License-Identifier: GPL-2.0

LIB_PACKAGES += libmd-dev
LIB_HEADERS += sha2.h
LIB_LDLIBS += -lmd
