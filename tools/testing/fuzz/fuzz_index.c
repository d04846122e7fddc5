// SPDX-License-Identifier: GPL-2.0
/*
 * The text index against brute force.  An input is a mask for the bytes that
 * follow, a pattern's length, the pattern, and the text.  The mask makes small
 * alphabets likely, and with them repeats.  The pattern also serves as an alphabet.
 */
#include <err.h>

#include "kunit/index_oracle.h"

/* Brute force is cubic at worst; this is still enough for a state with all 256 edges. */
#define MAX_TEXT	1024

#define PIECES		16

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void require(const char *fault)
{
	if (fault) {
		warnx("%s", fault);
		abort();
	}
}

static u8 *masked_copy(const u8 *data, size_t len, u8 mask)
{
	u8 *copy = malloc(len);

	require(copy || !len ? NULL : "out of memory");
	while (len--)
		copy[len] = data[len] & mask;
	return copy;
}

static void check_queries(const struct indexed *t, const u8 *pattern, unsigned int len)
{
	unsigned int pos;

	require(check_pattern(t, pattern, len));
	for (pos = 0; pos < t->len; pos += t->len / PIECES + 1) {
		require(check_pattern(t, t->text + pos, min(1 + pos % len, t->len - pos)));
		require(check_pattern(t, t->text + pos, t->len - pos));
	}
	require(check_absent(t, pattern, len));
	require(check_absent(t, NULL, 0));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u8 scratch[MAX_TEXT + 2];
	struct indexed t = { .scratch = scratch };
	size_t live = shim_heap.live;
	struct strmatch_index *index;
	unsigned int len;
	u8 *pattern, *text;

	if (size < 3 || data[1] + 3 > size)
		return 0;
	len = data[1] + 1;
	t.len = min_t(size_t, size - 2 - len, MAX_TEXT);
	pattern = masked_copy(data + 2, len, data[0]);
	text = masked_copy(data + 2 + len, t.len, data[0]);

	index = strmatch_index_build(text, t.len, GFP_KERNEL);
	require(IS_ERR(index) ? "cannot build the index" : NULL);
	t.index = index;
	t.text = text;
	check_queries(&t, pattern, len);
	strmatch_index_free(index);
	require(shim_heap.live != live ? "memory was leaked" : NULL);

	free(text);
	free(pattern);
	return 0;
}
