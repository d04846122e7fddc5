/* SPDX-License-Identifier: GPL-2.0 */
/* The benchmark measures and checks; report.py turns its lines into tables and a chart. */
#ifndef _BENCH_H
#define _BENCH_H

#include <linux/textsearch.h>
#include <linux/types.h>
#include <time.h>

#define NO_MATCH	UINT_MAX
#define MAX_ENGINES	12

/* iptables takes no longer pattern. */
#define MAX_PATTERN	128

/* Of a longer list, this many are timed one by one. */
#define MAX_TIMED_PATTERNS	40

struct span {
	const u8 *bytes;
	unsigned int len;
};

struct spans {
	struct span *items;
	unsigned int count;
	size_t capacity;
	size_t bytes;	/* in all items */
};

/**
 * struct workload - packets, and how they are searched
 * @name: the row's name
 * @packets: the packets
 * @head: the size of a packet's first block; 0 if it has only one
 * @block: the size of its other blocks
 * @icase: fold case
 */
struct workload {
	const char *name;
	struct spans packets;
	unsigned int head, block;
	bool icase;
};

/* A pattern as one engine has prepared it. */
struct rule {
	struct span pattern;
	void *prepared;
};

/* What an engine's answers are held to. */
enum standard {
	EXACT,		/* the leftmost match, under the kernel's case folding */
	ASCII_CASE,	/* the same, but only ASCII letters fold */
	NO_CASE,	/* the same, but it cannot fold */
	FALLIBLE,	/* known to miss matches; they are counted */
	NO_ANSWER,
};

/**
 * struct engine - something to time
 * @name: the column's name
 * @standard: what its answers are held to
 * @algo: its name for textsearch, or NULL
 * @path: the code path to force on fast, or NULL
 * @prepare: fills in rule->prepared, and returns the bytes that this holds
 * @release: undoes @prepare
 * @search: returns the offset of the first match, or %NO_MATCH
 */
struct engine {
	const char *name;
	enum standard standard;
	const char *algo, *path;
	size_t (*prepare)(const struct engine *engine, struct rule *rule, bool icase);
	void (*release)(struct rule *rule);
	unsigned int (*search)(const struct rule *rule, const struct workload *w, struct span packet);
};

struct lineup {
	struct engine engines[MAX_ENGINES];
	unsigned int count;
};

/* A row in the making.  A time is NAN where the engine cannot do the work. */
struct timing {
	double ns[MAX_ENGINES];
	unsigned long searches, matches, missed_by_bm;
};

/* main.c */
extern bool quick;
void announce(const char *step);
void emit(const char *table, const char *row, const char *column, double value);
void emit_fact(const char *name, const char *format, ...) __printf(2, 3);
void *allocate(size_t count, size_t size);
double clock_ns(clockid_t clock);
#define now_ns()	clock_ns(CLOCK_MONOTONIC)
#define cpu_ns()	clock_ns(CLOCK_THREAD_CPUTIME_ID)

/* input.c */
void spans_add(struct spans *list, const u8 *bytes, unsigned int len);
void spans_free(struct spans *list);
struct spans load_packets(const char *path);
struct spans load_patterns(const char *path);
struct spans sample(struct spans all, unsigned int most);
struct spans recut(struct spans all, unsigned int len, unsigned int most);

/* engines.c */
struct lineup all_engines(void);
struct lineup fast_paths(void);
void select_path(const struct engine *engine);
const char *path_in_use(void);

/* measure.c */
struct timing time_together(const struct lineup *lineup, const struct workload *w,
			    struct spans patterns);
struct timing time_each(const struct lineup *lineup, const struct workload *w,
			struct spans patterns);
void add_counts(struct timing *sum, const struct timing *part);
void emit_timing(const char *table, const char *row, const struct lineup *lineup,
		 const struct timing *timing);
void pass_checks(unsigned long count);
unsigned long checks_passed(void);

/* The tables. */
void bench_searches(struct spans packets, struct spans patterns);
void bench_hostile(struct spans patterns);
void bench_costs(struct spans patterns);
void bench_index(const char *english_path);

#ifdef __x86_64__
void bench_vector_save(void);
#else
static inline void bench_vector_save(void) { }
#endif

#endif /* _BENCH_H */
