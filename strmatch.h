/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What other modules may use of strmatch: one flag for its textsearch backends,
 * a search for many patterns, and the text index.  docs/api.md has worked examples.
 */
#ifndef _STRMATCH_H
#define _STRMATCH_H

#include <linux/types.h>

struct sk_buff;
struct ts_config;

/*
 * A flag for textsearch_prepare(): textsearch_next() gives overlapping
 * occurrences too, so "aa" is found in "aaaa" at 0, 1 and 2.  Only strmatch's
 * backends know it; the kernel's own ignore it.
 */
#define STRMATCH_OVERLAP	(1 << 8)

/* A flag for strmatch_prepare_any(): a fatal signal to the caller ends it with -EINTR. */
#define STRMATCH_KILLABLE	(1 << 9)

/* What one set of patterns may hold. Repeats count. */
#define STRMATCH_SET_MAX_PATTERNS	(1U << 21)
#define STRMATCH_SET_MAX_BYTES		(1U << 26)
#define STRMATCH_SET_MAX_PATTERN_LEN	255

/**
 * struct strmatch_pattern - one pattern of a set
 * @bytes: its bytes
 * @len: their number, from 1 to %STRMATCH_SET_MAX_PATTERN_LEN
 */
struct strmatch_pattern {
	const void *bytes;
	unsigned int len;
};

/**
 * struct strmatch_match - an occurrence of a pattern of a set
 * @pattern: its index in the array that the set was prepared from
 * @start: the offset of its first byte
 * @end: the offset just after its last byte
 */
struct strmatch_match {
	unsigned int pattern;
	unsigned int start;
	unsigned int end;
};

/**
 * strmatch_prepare_any() - prepare one search for many patterns
 * @patterns: they may repeat or contain each other, and are not used after the call
 * @count: their number; a set of none matches nothing
 * @gfp: mask for every allocation
 * @flags: any of %TS_IGNORECASE and %STRMATCH_KILLABLE; %TS_AUTOLOAD has no effect
 *
 * The config is for skb_find_text() and the other textsearch calls, and is freed
 * with textsearch_destroy(). A search gives the END of the match that ends first,
 * and the next one begins there. The config's pattern length is 0, so a match in
 * a window of skb_find_text() means that a pattern lies wholly in it.
 *
 * Context: Sleeps and yields the CPU, if @gfp allows it. Then
 * textsearch_destroy() needs the context of kvfree(). A mask that cannot sleep
 * needs physically contiguous memory, and so suits small sets.
 * Return: the config, or ERR_PTR() of -EINVAL for an empty pattern or an unknown
 * flag, -E2BIG beyond a limit, -ENOMEM, or -EINTR after a fatal signal.
 */
struct ts_config *strmatch_prepare_any(const struct strmatch_pattern *patterns, unsigned int count,
				       gfp_t gfp, int flags);

/**
 * strmatch_find_any() - tell which pattern occurs first in a linear buffer
 * @conf: from strmatch_prepare_any()
 * @text: the buffer
 * @len: its length
 * @match: receives the match that ends first. Of several that end there it is
 *	the longest, and of equal patterns the first.
 *
 * Context: Any.
 * Return: whether there is a match.
 */
bool strmatch_find_any(struct ts_config *conf, const void *text, unsigned int len,
		       struct strmatch_match *match);

/**
 * strmatch_find_any_skb() - tell which pattern occurs first in a socket buffer
 * @conf: from strmatch_prepare_any()
 * @skb: the buffer, of any layout
 * @from: a match starts here or later, counted from skb->data
 * @to: a match ends by this offset
 * @match: as for strmatch_find_any(). Its offsets count from @from, as that of
 *	skb_find_text() does.
 *
 * Context: As for skb_find_text().
 * Return: whether there is a match.
 */
bool strmatch_find_any_skb(struct ts_config *conf, struct sk_buff *skb, unsigned int from,
			   unsigned int to, struct strmatch_match *match);

/**
 * DOC: The text index
 *
 * A backend prepares one pattern for many texts.  The index prepares one text
 * for many patterns: a query costs time in the pattern's length, however long
 * the text is.  Bytes are compared as they are, without case folding.
 *
 * A query does not allocate, sleep, lock or write to the index, so any number
 * of CPUs may ask at once, from any context.
 */
struct strmatch_index;

/* The longest text that can be indexed: 16 MiB. */
#define STRMATCH_INDEX_MAX_LEN	(1U << 24)

/**
 * strmatch_index_build() - index a linear buffer
 * @text: the text; it is not used after the call
 * @len: its length, from 0 to %STRMATCH_INDEX_MAX_LEN
 * @gfp: mask for every allocation
 *
 * Takes time linear in @len, and at its peak at most 96 bytes of memory for
 * each byte of text, beside a small header.
 *
 * Context: Sleeps, and yields the CPU, if @gfp allows it.  A mask that does
 * not needs physically contiguous memory, and so suits packet-sized texts.
 * Return: the index, or ERR_PTR() of -E2BIG or -ENOMEM.
 */
struct strmatch_index *strmatch_index_build(const void *text, size_t len, gfp_t gfp);

/**
 * strmatch_index_build_skb() - index a range of a socket buffer
 * @skb: the buffer, of any layout; it is not used after the call
 * @offset: start of the range, counted from skb->data
 * @len: length of the range
 * @gfp: mask for every allocation
 *
 * Queries count their offsets from the start of the range, as
 * skb_find_text() does.
 *
 * Context: As for strmatch_index_build().
 * Return: the index, or ERR_PTR() of -E2BIG, -ENOMEM, -EINVAL if the range
 * does not lie within @skb, or -EFAULT if its bytes cannot be read.
 */
struct strmatch_index *strmatch_index_build_skb(const struct sk_buff *skb, unsigned int offset,
						unsigned int len, gfp_t gfp);

/**
 * strmatch_index_free() - free an index
 * @index: an index that no query is using, NULL, or an ERR_PTR()
 *
 * Context: Any but NMI, if the index was built with a mask that cannot sleep.
 * Otherwise as for kvfree(): a task that may sleep, or an interrupt. Under
 * PREEMPT_RT, as for kfree(), never with preemption or interrupts off.
 */
void strmatch_index_free(struct strmatch_index *index);

/**
 * strmatch_index_contains() - tell whether a pattern occurs, in O(@len)
 * @index: the index
 * @pattern: the bytes to look for
 * @len: their number
 *
 * Return: 1 if it occurs, 0 if not, or -EINVAL if @len is 0.
 */
int strmatch_index_contains(const struct strmatch_index *index, const void *pattern, size_t len);

/**
 * strmatch_index_first() - find a pattern's leftmost occurrence, in O(@len)
 * @index: the index
 * @pattern: the bytes to look for
 * @len: their number
 *
 * Return: its offset, -ENOENT if there is none, or -EINVAL if @len is 0.
 */
int strmatch_index_first(const struct strmatch_index *index, const void *pattern, size_t len);

/**
 * strmatch_index_count() - count a pattern's occurrences, in O(@len)
 * @index: the index
 * @pattern: the bytes to look for
 * @len: their number
 *
 * Return: the count, overlapping occurrences included, or -EINVAL if @len is 0.
 */
int strmatch_index_count(const struct strmatch_index *index, const void *pattern, size_t len);

/**
 * strmatch_index_for_each() - visit every occurrence, in O(@len + occurrences)
 * @index: the index
 * @pattern: the bytes to look for
 * @len: their number
 * @visit: gets each offset once, overlapping occurrences included, in no
 *	particular order; returns 0 to go on, anything else to stop
 * @arg: passed to @visit
 *
 * Context: Any.  No lock is held, so @visit may sleep if the caller may.
 * Return: 0 after the last occurrence, the value with which @visit stopped the
 * walk, or -EINVAL if @len is 0.
 */
int strmatch_index_for_each(const struct strmatch_index *index, const void *pattern, size_t len,
			    int (*visit)(unsigned int offset, void *arg), void *arg);

/**
 * strmatch_index_absent() - find the shortest string that does not occur
 * @index: the index
 * @alphabet: the letters to use, in any order and with repeats allowed, or
 *	NULL for all 256 bytes
 * @alphabet_len: their number; ignored if @alphabet is NULL
 * @buf: receives the string, with no terminating NUL
 * @size: room in @buf; may be 0, to ask for the length alone
 *
 * Of several shortest strings this gives the smallest in byte order.  Over two
 * or more letters it has at most %STRMATCH_INDEX_ABSENT_MAX bytes; over one
 * letter it can be a byte longer than the text.  The time is at worst linear
 * in the length of the text.
 *
 * Return: the string's length, or -EINVAL if the alphabet is empty.  If the
 * length exceeds @size, nothing was written.
 */
int strmatch_index_absent(const struct strmatch_index *index, const void *alphabet,
			  size_t alphabet_len, void *buf, size_t size);

/* The longest text has too few positions for all 2^24 strings of 24 bits. */
#define STRMATCH_INDEX_ABSENT_MAX	24

#endif /* _STRMATCH_H */
