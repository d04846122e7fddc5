/* SPDX-License-Identifier: GPL-2.0 */
/* Generated rule sets, and the way of a packet through them. */
#ifndef _BENCH_SHAPES_H
#define _BENCH_SHAPES_H

#include "bench.h"
#include "tools/lib/optimize/rewrite.h"

struct shape {
	const char *name;
	unsigned int rules;
	void (*write)(FILE *out, unsigned int count);
};

enum { DNS_NAMES, SIP_SCANNERS, GAME_HOST, TRACKERS, FWSNORT, LONE_NEGATIONS, SHAPE_COUNT };

/* shapes.c */
extern const struct shape shapes[SHAPE_COUNT];
char *shape_text(const struct shape *shape, unsigned int rules);

/* routes.c */
struct spans flood_for(const struct table *table, struct spans clean);
double time_routes(const struct table *table, const struct saved_sets *sets, struct spans packets,
		   u64 *fates);

#endif /* _BENCH_SHAPES_H */
