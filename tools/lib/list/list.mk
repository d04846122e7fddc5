# SPDX-License-Identifier: GPL-2.0

LIB_PACKAGES += libidn2-dev
LIB_HEADERS += idn2.h
LIB_LDLIBS += -lidn2
