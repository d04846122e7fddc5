// SPDX-License-Identifier: GPL-2.0
/* The table for the text index, beside libdivsufsort's suffix array, which also checks it. */
#include <divsufsort.h>
#include <err.h>
#include <math.h>

#include "bench.h"
#include "traffic.h"

#define QUERIES		20000
#define QUERY_LEN	12
#define ROUNDS		3

/* Listing a pattern's occurrences can take as long as the text is, so few are checked. */
#define LISTINGS	16

struct contest {
	char row[32];
	struct span text;
	struct strmatch_index *index;
	saidx_t *suffixes;
	u8 queries[QUERIES][QUERY_LEN];
	int index_counts[QUERIES], array_counts[QUERIES];
};

static void build_both(struct contest *c)
{
	double index_ns = INFINITY, array_ns = INFINITY, start;
	size_t before = shim_heap.live;
	unsigned int round;

	shim_heap.peak = before;
	for (round = 0; round < (quick ? 1 : ROUNDS); round++) {
		strmatch_index_free(c->index);
		start = cpu_ns();
		c->index = strmatch_index_build(c->text.bytes, c->text.len, GFP_KERNEL);
		index_ns = fmin(index_ns, cpu_ns() - start);
		if (IS_ERR(c->index))
			errx(2, "cannot index %s: %s", c->row, strerror(-PTR_ERR(c->index)));

		free(c->suffixes);
		start = cpu_ns();
		c->suffixes = allocate(c->text.len, sizeof(*c->suffixes));
		if (divsufsort(c->text.bytes, c->suffixes, c->text.len))
			errx(2, "libdivsufsort cannot sort %s", c->row);
		array_ns = fmin(array_ns, cpu_ns() - start);
	}
	emit("index", c->row, "build: index", index_ns / c->text.len);
	emit("index", c->row, "build: array", array_ns / c->text.len);
	emit("index", c->row, "memory: index", (double)(shim_heap.peak - before) / c->text.len);
	/* The array needs the text beside it; the index does not. */
	emit("index", c->row, "memory: array", sizeof(*c->suffixes) + 1);
}

/* Pieces of the text.  Every other one has its last byte from elsewhere, and so may not occur. */
static void make_queries(struct contest *c)
{
	u64 seed = TRAFFIC_SEED;
	unsigned int i;

	for (i = 0; i < QUERIES; i++) {
		memcpy(c->queries[i], c->text.bytes + random_below(&seed, c->text.len - QUERY_LEN),
		       QUERY_LEN);
		if (i % 2)
			c->queries[i][QUERY_LEN - 1] = c->text.bytes[random_below(&seed, c->text.len)];
	}
}

static int array_count(const struct contest *c, const u8 *query, saidx_t *first_rank)
{
	return sa_search(c->text.bytes, c->text.len, query, QUERY_LEN, c->suffixes, c->text.len,
			 first_rank);
}

/* One round only: a second would find its paths in the cache. */
static void count_both(struct contest *c)
{
	double start = cpu_ns(), middle, end;
	unsigned int i;
	saidx_t rank;

	for (i = 0; i < QUERIES; i++)
		c->index_counts[i] = strmatch_index_count(c->index, c->queries[i], QUERY_LEN);
	middle = cpu_ns();
	for (i = 0; i < QUERIES; i++)
		c->array_counts[i] = array_count(c, c->queries[i], &rank);
	end = cpu_ns();

	if (memcmp(c->index_counts, c->array_counts, sizeof(c->index_counts)))
		errx(1, "wrong answer: the index and the suffix array count differently in %s", c->row);
	pass_checks(1);
	emit("index", c->row, "count: index", (middle - start) / QUERIES);
	emit("index", c->row, "count: array", (end - middle) / QUERIES);
}

static int add_offset(unsigned int offset, void *sum)
{
	*(u64 *)sum += offset;
	return 0;
}

static void check_listings(const struct contest *c)
{
	unsigned int i;

	for (i = 0; i < LISTINGS; i++) {
		const u8 *query = c->queries[i];
		u64 index_sum = 0, array_sum = 0;
		int count, first = -ENOENT;
		saidx_t rank;

		for (count = array_count(c, query, &rank); count > 0; count--, rank++) {
			array_sum += c->suffixes[rank];
			first = min_t(unsigned int, first, c->suffixes[rank]);
		}
		strmatch_index_for_each(c->index, query, QUERY_LEN, add_offset, &index_sum);
		if (index_sum != array_sum || strmatch_index_first(c->index, query, QUERY_LEN) != first)
			errx(1, "wrong answer: the index and the suffix array give other offsets in %s",
			     c->row);
	}
	pass_checks(1);
}

static void bench_text(const char *name, const u8 *text, unsigned int full_len)
{
	unsigned int len;

	for (len = full_len / 10; len <= full_len; len *= 10) {
		struct contest *c = allocate(1, sizeof(*c));

		snprintf(c->row, sizeof(c->row), "%s, %g MB", name, len / 1e6);
		c->text = (struct span){ text, len };
		build_both(c);
		make_queries(c);
		count_both(c);
		check_listings(c);
		strmatch_index_free(c->index);
		free(c->suffixes);
		free(c);
	}
}

void bench_index(const struct inputs *in)
{
	unsigned int len = quick ? 100000 : 10000000, i;
	u8 *text = load_text(in->english, len);
	u64 seed = TRAFFIC_SEED;

	bench_text("English", text, len);

	for (i = 0; i < len; i++)
		text[i] = "ACGT"[random_below(&seed, 4)];
	bench_text("DNA", text, len);

	for (i = 0; i < len; i++)
		text[i] = random_below(&seed, 256);
	bench_text("random bytes", text, len);

	memset(text, 'a', len);
	bench_text("aaaa...", text, len);
	free(text);
}
