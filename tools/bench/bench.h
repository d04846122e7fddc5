/* SPDX-License-Identifier: GPL-2.0 */
/* The benchmark measures and checks; report.py turns its lines into tables and a chart. */
#ifndef _BENCH_H
#define _BENCH_H

#include <linux/textsearch.h>
#include <linux/types.h>
#include <time.h>

#include "strmatch.h"
#include "tools/lib/list/list_file.h"
#include "tools/lib/pattern/pattern.h"

#define NO_MATCH	UINT_MAX
#define MAX_ENGINES	12

/* Room for a row's name. */
#define ROW_SIZE	64

/* Of a longer list, this many are timed one by one. */
#define MAX_TIMED_PATTERNS	40

/* A packet as GRO merges it, and its pieces: a TCP segment's payload on Ethernet. */
#define GRO_SIZE	65000
#define GRO_SEGMENT	1448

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
 * struct inputs - what the tables are measured on
 * @packets: generated, or the user's
 * @patterns: those of single rules
 * @list: the entries of the user's list for sets, or none
 * @exceptions: its exceptions, which are not in @list
 * @kind: their kind
 * @english: the path of a long English text
 */
struct inputs {
	struct spans packets, patterns, list, exceptions;
	enum list_kind kind;
	const char *english;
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

/* A pattern, or else a set of patterns or of names, as one engine has prepared it. */
struct rule {
	struct span pattern;
	const struct spans *set;
	const struct list *names;
	void *prepared;
};

/* What an engine's answers are held to. */
enum standard {
	EXACT,		/* the first match, under the kernel's case folding */
	ASCII_CASE,	/* the same, but only ASCII letters fold */
	NO_CASE,	/* the same, but it cannot fold */
	VERDICT,	/* only whether there is a match */
	FALLIBLE,	/* known to miss matches; they are counted */
	NO_ANSWER,
};

/**
 * struct engine - something to time
 * @name: the column's name
 * @standard: what its answers are held to
 * @algo: its name for textsearch, or NULL
 * @path: the code path to force, or NULL
 * @no_fpu: search as in an interrupt that may not use the vector registers
 * @prepare: fills in rule->prepared, and returns the bytes that this holds
 * @release: undoes @prepare
 * @search: returns the start of the first match, for a set its end, or %NO_MATCH
 */
struct engine {
	const char *name;
	enum standard standard;
	const char *algo, *path;
	bool no_fpu;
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

/* What it took to prepare a set.  The peak is known only of the module's engines. */
struct set_cost {
	double ns;
	size_t bytes, peak;
};

/**
 * struct set_contest - a list, as each engine of a lineup has prepared it
 * @lineup: the engines
 * @kind: that of the list
 * @patterns: the list's; or for each name that is no exception, a host that this covers
 * @names: empty for a list of patterns
 * @sorted: @names, for the reference
 * @icase: fold case, as is always done for names
 * @rules: one for each engine
 * @costs: likewise
 */
struct set_contest {
	struct lineup lineup;
	enum list_kind kind;
	struct spans patterns;
	struct list names;
	const struct sm_name **sorted;
	bool icase;
	struct rule *rules[MAX_ENGINES];
	struct set_cost costs[MAX_ENGINES];
};

/* main.c */
extern bool quick;
void emit(const char *table, const char *row, const char *column, double value);
void emit_fact(const char *name, const char *format, ...) __printf(2, 3);
void *allocate(size_t count, size_t size);
double clock_ns(clockid_t clock);
#define now_ns()	clock_ns(CLOCK_MONOTONIC)
#define cpu_ns()	clock_ns(CLOCK_THREAD_CPUTIME_ID)

/* spans.c */
void spans_add(struct spans *list, const u8 *bytes, unsigned int len);
void spans_free(struct spans *list);
struct spans sample(struct spans all, unsigned int most);
struct spans recut(struct spans all, unsigned int len, unsigned int most);
struct spans small_packets(struct spans packets);
struct spans coin_tosses(u64 *seed, unsigned int count, unsigned int len);
struct strmatch_pattern *as_patterns(struct spans list);

/* input.c */
struct spans load_packets(const char *path);
struct spans load_patterns(const char *path);
void load_list(struct inputs *in, const char *path, const struct list_options *reading);
u8 *load_text(const char *path, size_t len);

/* lists.c */
struct spans make_names(unsigned int count);
struct spans make_short_names(unsigned int count);
struct spans make_words(unsigned int count);
struct spans as_wildcards(struct spans names);
struct spans as_fields(struct spans hosts, enum list_kind kind);
struct spans flood_of(struct spans packets, struct spans patterns, unsigned int most);

/* engines.c */
unsigned int next_block(unsigned int consumed, const u8 **block, struct ts_config *conf,
			struct ts_state *state);
size_t backend_prepare(const struct engine *engine, struct rule *rule, bool icase);
unsigned int backend_search(const struct rule *rule, const struct workload *w, struct span packet);
struct engine backend(const char *algo, enum standard standard);
void enter(struct lineup *lineup, struct engine engine);
struct lineup all_engines(void);
struct lineup fast_paths(void);
void select_path(const struct engine *engine);
const char *path_in_use(void);

/* hyperscan.c */
extern const struct engine hyperscan;

/* set_engines.c */
struct lineup set_engines(enum list_kind kind, unsigned int count);
struct lineup chain_engines(void);
struct lineup lone_rule(const char *name, const char *algo);

/* measure.c */
struct timing compete(const struct lineup *lineup, struct rule *const *rules,
		      unsigned int rule_count, const struct workload *w, const unsigned int *want,
		      const unsigned int *want_ascii, unsigned int rounds);
struct timing time_together(const struct lineup *lineup, const struct workload *w,
			    struct spans patterns);
struct timing time_each(const struct lineup *lineup, const struct workload *w,
			struct spans patterns);
void keep_worst(struct timing *worst, struct timing timing);
void emit_timing(const char *table, const char *row, const struct lineup *lineup,
		 const struct timing *timing);
void pass_checks(unsigned long count);
unsigned long checks_passed(void);

/* set_measure.c */
struct set_contest *set_contest_new(struct lineup lineup, enum list_kind kind, struct spans entries,
				    bool icase);
void set_contest_free(struct set_contest *c);
struct timing time_set(const struct set_contest *c, struct workload w, unsigned int rounds);

/* name_reference.c */
const struct sm_name **sort_names(const struct list *list);
unsigned int first_listed_name(const struct set_contest *c, struct span packet);

/* router_cases.c */
void write_router_cases(struct inputs *in, const char *path);

/* The tables. */
void bench_sets(const struct inputs *in);
void bench_hostile_sets(enum list_kind kind, struct spans list);
void bench_optimize(const struct inputs *in);
void bench_searches(const struct inputs *in);
void bench_hostile(const struct inputs *in);
void bench_costs(const struct inputs *in);
void bench_index(const struct inputs *in);

#ifdef __x86_64__
void bench_vector_save(const struct inputs *in);
#else
static inline void bench_vector_save(const struct inputs *in) { }
#endif

#endif /* _BENCH_H */
