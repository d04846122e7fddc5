# SPDX-License-Identifier: GPL-2.0

LIB_PACKAGES += libexpat1-dev
LIB_HEADERS += expat.h
LIB_LDLIBS += -lexpat
