/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For the readers of link layers. Each is called with @way at its header, and
 * either steps over that and names the next reader, or settles the content.
 */
#ifndef LIB_LAYERS_H
#define LIB_LAYERS_H

#include "bytes.h"
#include "frame.h"

typedef void (*layer_reader)(struct unwrapping *way);

static inline void settle(struct unwrapping *way, enum content content)
{
	way->content = content;
	way->next = NULL;
}

/* Settles the content unless @len more bytes are there. */
static inline bool has(struct unwrapping *way, size_t len)
{
	if (way->len < len)
		settle(way, way->was_cut ? CONTENT_CUT : CONTENT_MALFORMED);
	return way->len >= len;
}

static inline bool step(struct unwrapping *way, size_t len, layer_reader next)
{
	if (!has(way, len))
		return false;
	way->at += len;
	way->len -= len;
	way->next = next;
	return true;
}

/* link.c */
void read_ip(struct unwrapping *way);
void read_by_ethertype(struct unwrapping *way);
void read_ethernet(struct unwrapping *way);
void read_llc(struct unwrapping *way);
void read_mpls(struct unwrapping *way);
void read_pppoe(struct unwrapping *way);
void read_ppp(struct unwrapping *way);
void read_cisco_hdlc(struct unwrapping *way);
bool looks_like_ethernet(const struct unwrapping *way);
bool is_snap(const struct unwrapping *way, size_t at);

/* wifi.c */
void read_wifi(struct unwrapping *way);
void read_wifi_subframe(struct unwrapping *way);
void read_radiotap(struct unwrapping *way);
void read_prism(struct unwrapping *way);

#endif /* LIB_LAYERS_H */
