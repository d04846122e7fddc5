// SPDX-License-Identifier: GPL-2.0
/* Using strmatch from another module.  docs/api.md explains; example_test.c runs it. */
#include <linux/err.h>
#include <linux/skbuff.h>
#include <linux/string.h>
#include <linux/textsearch.h>

#include "example.h"
#include "strmatch.h"

/* One pattern, many packets: prepare it once, and end with textsearch_destroy(). */
struct ts_config *example_prepare(const char *word)
{
	return textsearch_prepare("fast", word, strlen(word), GFP_KERNEL,
				  TS_AUTOLOAD | TS_IGNORECASE);
}

/* Any number of CPUs may call this at once, in softirq too. */
bool example_packet_has(struct ts_config *conf, struct sk_buff *skb, unsigned int payload)
{
	return skb_find_text(skb, payload, skb->len, conf) != UINT_MAX;
}

static const char * const agents[] = { "sipvicious", "friendly-scanner", "sipcli" };

/* Many patterns, many packets.  The config also suits example_packet_has(). */
struct ts_config *example_prepare_agents(void)
{
	struct strmatch_pattern patterns[ARRAY_SIZE(agents)];
	int i;

	for (i = 0; i < ARRAY_SIZE(agents); i++)
		patterns[i] = (struct strmatch_pattern){ agents[i], strlen(agents[i]) };
	return strmatch_prepare_any(patterns, ARRAY_SIZE(agents), GFP_KERNEL, TS_IGNORECASE);
}

const char *example_agent_in(struct ts_config *conf, struct sk_buff *skb)
{
	struct strmatch_match match;

	return strmatch_find_any_skb(conf, skb, 0, skb->len, &match) ? agents[match.pattern] : NULL;
}

/* Counts overlapping occurrences too: "aa" is in "aaaa" three times. */
int example_count(const char *word, const char *text)
{
	struct ts_config *conf;
	struct ts_state state;
	unsigned int offset;
	int count = 0;

	conf = textsearch_prepare("fast", word, strlen(word), GFP_KERNEL,
				  TS_AUTOLOAD | STRMATCH_OVERLAP);
	if (IS_ERR(conf))
		return PTR_ERR(conf);

	offset = textsearch_find_continuous(conf, &state, text, strlen(text));
	for (; offset != UINT_MAX; offset = textsearch_next(conf, &state))
		count++;

	textsearch_destroy(conf);
	return count;
}

/* One packet, many patterns.  @words ends with NULL; each gets an offset or -ENOENT. */
int example_find_words(const struct sk_buff *skb, const char * const *words, int *offsets)
{
	struct strmatch_index *index = strmatch_index_build_skb(skb, 0, skb->len, GFP_ATOMIC);

	if (IS_ERR(index))
		return PTR_ERR(index);
	for (; *words; words++)
		*offsets++ = strmatch_index_first(index, *words, strlen(*words));
	strmatch_index_free(index);
	return 0;
}

static int keep_largest(unsigned int offset, void *arg)
{
	int *largest = arg;

	*largest = max_t(int, *largest, offset);
	return 0;	/* anything else would stop the walk */
}

/* Occurrences come in no particular order. */
int example_last_offset(const char *word, const char *text)
{
	struct strmatch_index *index = strmatch_index_build(text, strlen(text), GFP_KERNEL);
	int last = -ENOENT, err;

	if (IS_ERR(index))
		return PTR_ERR(index);
	err = strmatch_index_for_each(index, word, strlen(word), keep_largest, &last);
	strmatch_index_free(index);
	return err ?: last;
}

/* Picks a short string of digits that @body lacks, to delimit it with.  Returns its length. */
int example_boundary(const void *body, size_t len, char *boundary, size_t size)
{
	struct strmatch_index *index = strmatch_index_build(body, len, GFP_KERNEL);
	int needed;

	if (IS_ERR(index))
		return PTR_ERR(index);
	needed = strmatch_index_absent(index, "0123456789", 10, boundary, size);
	strmatch_index_free(index);
	return needed > (ssize_t)size ? -ENOSPC : needed;
}
