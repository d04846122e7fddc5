# SPDX-License-Identifier: GPL-2.0

LIB_PACKAGES += libpcap-dev
LIB_HEADERS += pcap/pcap.h
LIB_LDLIBS += -lpcap
