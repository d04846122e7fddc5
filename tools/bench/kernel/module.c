// SPDX-License-Identifier: GPL-2.0
/*
 * Times the real skb_find_text() on generated packets, once, while it is being
 * loaded, and logs a line for each backend and for a set.  Loading fails if any
 * but bm, which is known to miss matches, gives a wrong answer.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/ctype.h>
#include <linux/kmod.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/skbuff.h>
#include <linux/slab.h>
#include <linux/textsearch.h>

#include "names.h"
#include "reference.h"
#include "traffic.h"

#define MAX_PACKETS	65536
#define MAX_NAMES	100000
#define ROUNDS		5

/* Packets searched with softirqs off at a time: what a network driver's poll handles. */
#define BATCH		64

static char *algos = "kmp,bm,twoway,rf,rc,dawg,fast,set";
module_param(algos, charp, 0444);
MODULE_PARM_DESC(algos, "backends to time, with commas between (kmp,bm,twoway,rf,rc,dawg,fast,set)");

static char *pattern = "Connection: keep-alive";
module_param(pattern, charp, 0444);
MODULE_PARM_DESC(pattern, "the string to search for (Connection: keep-alive)");

static bool icase;
module_param(icase, bool, 0444);
MODULE_PARM_DESC(icase, "ignore case");

static bool paged;
module_param(paged, bool, 0444);
MODULE_PARM_DESC(paged, "put all but the headers into a page fragment");

static unsigned int packets = 4000;
module_param(packets, uint, 0444);
MODULE_PARM_DESC(packets, "how many packets, from 1 to 65536 (4000)");

static unsigned int names = 1000;
module_param(names, uint, 0444);
MODULE_PARM_DESC(names, "generated host names that the set holds beside the pattern, up to 100000 (1000)");

static bool flood;
module_param(flood, bool, 0444);
MODULE_PARM_DESC(flood, "end every packet with one of the set's patterns");

/* A backend must give the start of the pattern, and the set the end of its first match. */
struct sample {
	struct sk_buff *skb;
	unsigned int start, end, got;
};

/* The names, and then the pattern. */
static struct strmatch_pattern *list;
static char (*name_texts)[NAME_SIZE];

static int make_list(void)
{
	u64 seed = NAME_SEED;
	unsigned int i;

	list = kvcalloc(names + 1, sizeof(*list), GFP_KERNEL);
	name_texts = kvcalloc(names, sizeof(*name_texts), GFP_KERNEL);
	if (!list || !name_texts)
		return -ENOMEM;
	for (i = 0; i < names; i++) {
		next_host(&seed, name_texts[i]);
		list[i] = (struct strmatch_pattern){ name_texts[i], strlen(name_texts[i]) };
		cond_resched();
	}
	list[names] = (struct strmatch_pattern){ pattern, strlen(pattern) };
	return 0;
}

/* strncasecmp() would stop at a NUL, and folds with tolower(). */
static bool pattern_is_at(const u8 *text)
{
	const u8 *byte;

	for (byte = pattern; *byte; byte++, text++)
		if (icase ? toupper(*byte) != toupper(*text) : *byte != *text)
			return false;
	return true;
}

static unsigned int naive_search(const u8 *text, unsigned int len)
{
	size_t pattern_len = strlen(pattern), start;

	for (start = 0; start + pattern_len <= len; start++)
		if (pattern_is_at(text + start))
			return start;
	return UINT_MAX;
}

static struct sk_buff *make_skb(const u8 *bytes, unsigned int len)
{
	unsigned int head = paged ? min_t(unsigned int, len, TRAFFIC_HEADERS) : len;
	struct sk_buff *skb;
	int err;

	skb = alloc_skb_with_frags(head, len - head, 0, &err, GFP_KERNEL);
	if (!skb)
		return NULL;
	skb_put(skb, head);
	skb->data_len = len - head;
	skb->len = len;
	skb_store_bits(skb, 0, bytes, len);
	return skb;
}

/* Returns the packet's new length. */
static unsigned int end_with_match(u64 *seed, u8 *bytes, unsigned int len)
{
	const struct strmatch_pattern *match = &list[random_below(seed, names + 1)];

	len = max(len, TRAFFIC_HEADERS + match->len);
	memcpy(bytes + len - match->len, match->bytes, match->len);
	return len;
}

static int fill_samples(struct sample *samples, u8 *bytes)
{
	unsigned int matches = 0, set_matches = 0, i;
	u64 seed = TRAFFIC_SEED;

	for (i = 0; i < packets; i++) {
		unsigned int len = traffic_packet(&seed, bytes);

		if (flood)
			len = end_with_match(&seed, bytes, len);
		samples[i].skb = make_skb(bytes, len);
		if (!samples[i].skb)
			return -ENOMEM;
		samples[i].start = naive_search(bytes, len);
		samples[i].end = reference_first_end(bytes, len);
		matches += samples[i].start != UINT_MAX;
		set_matches += samples[i].end != UINT_MAX;
		cond_resched();
	}
	pr_info("%u %s packets, %u with a match, %u with one for the set\n", packets,
		paged ? "paged" : "linear", matches, set_matches);
	return 0;
}

static int make_samples(struct sample *samples)
{
	struct strmatch_pattern *sorted = kvcalloc(names + 1, sizeof(*sorted), GFP_KERNEL);
	u8 *bytes = kzalloc(TRAFFIC_MTU, GFP_KERNEL);
	int err = -ENOMEM;

	if (sorted && bytes) {
		memcpy(sorted, list, (names + 1) * sizeof(*sorted));
		reference_load(sorted, names + 1, icase ? 256 : 0);
		err = fill_samples(samples, bytes);
	}
	kfree(bytes);
	kvfree(sorted);
	return err;
}

static u64 time_round(struct ts_config *conf, struct sample *samples)
{
	unsigned int i = 0;
	u64 ns = 0;

	while (i < packets) {
		unsigned int end = min(i + BATCH, packets);

		local_bh_disable();
		ns -= ktime_get_ns();
		for (; i < end; i++)
			samples[i].got = skb_find_text(samples[i].skb, 0, U16_MAX, conf);
		ns += ktime_get_ns();
		local_bh_enable();
		cond_resched();
	}
	return ns;
}

/* The call is looked up, so that the kernel's own backends can be timed without strmatch. */
static struct ts_config *prepare_set(int flags)
{
	typeof(&strmatch_prepare_any) prepare;
	struct ts_config *conf;
	u64 start;

	prepare = try_then_request_module(symbol_get(strmatch_prepare_any), "strmatch");
	if (!prepare)
		return ERR_PTR(-ENOENT);
	start = ktime_get_ns();
	conf = prepare(list, names + 1, GFP_KERNEL, flags);
	if (!IS_ERR(conf))
		pr_info("built a set of %u patterns in %llu us\n", names + 1,
			div_u64(ktime_get_ns() - start, NSEC_PER_USEC));
	symbol_put(strmatch_prepare_any);
	return conf;
}

static int time_backend(const char *algo, struct sample *samples)
{
	int flags = TS_AUTOLOAD | (icase ? TS_IGNORECASE : 0);
	bool set = !strcmp(algo, "set");
	unsigned int wrong = 0, i;
	struct ts_config *conf;
	u64 best = U64_MAX;

	conf = set ? prepare_set(flags) :
		     textsearch_prepare(algo, pattern, strlen(pattern), GFP_KERNEL, flags);
	if (IS_ERR(conf)) {
		pr_err("cannot prepare the pattern for '%s': %pe\n", algo, conf);
		/* To insmod, ENOENT means an unknown symbol. */
		return PTR_ERR(conf) == -ENOENT ? -EINVAL : PTR_ERR(conf);
	}
	for (i = 0; i < ROUNDS; i++) {
		u64 ns = time_round(conf, samples);

		best = min(best, ns);
	}
	textsearch_destroy(conf);

	for (i = 0; i < packets; i++)
		wrong += samples[i].got != (set ? samples[i].end : samples[i].start);
	pr_info("%-8s %6llu ns a packet, %u wrong\n", algo, div_u64(best, packets), wrong);
	return wrong && strcmp(algo, "bm") ? -EILSEQ : 0;
}

static int time_backends(struct sample *samples)
{
	char *copy = kstrdup(algos, GFP_KERNEL), *rest = copy;
	int err = copy ? 0 : -ENOMEM;

	while (rest && !err)
		err = fatal_signal_pending(current) ? -EINTR : time_backend(strsep(&rest, ","), samples);
	kfree(copy);
	return err;
}

static int __init bench_init(void)
{
	struct sample *samples;
	unsigned int i;
	int err;

	if (!packets || packets > MAX_PACKETS) {
		pr_err("packets must be from 1 to %u\n", MAX_PACKETS);
		return -EINVAL;
	}
	if (names > MAX_NAMES) {
		pr_err("names must be at most %u\n", MAX_NAMES);
		return -EINVAL;
	}
	if (flood && strlen(pattern) > STRMATCH_SET_MAX_PATTERN_LEN) {
		pr_err("the pattern of a flood has at most %u bytes\n", STRMATCH_SET_MAX_PATTERN_LEN);
		return -EINVAL;
	}
	samples = kvcalloc(packets, sizeof(*samples), GFP_KERNEL);
	if (!samples)
		return -ENOMEM;

	err = make_list() ?: make_samples(samples) ?: time_backends(samples);

	for (i = 0; i < packets; i++)
		consume_skb(samples[i].skb);
	kvfree(samples);
	kvfree(name_texts);
	kvfree(list);
	return err;
}

/* Without an exit function a module cannot be removed. */
static void __exit bench_exit(void)
{
}

module_init(bench_init);
module_exit(bench_exit);

MODULE_DESCRIPTION("Times skb_find_text() with each textsearch backend, and with a set");
MODULE_LICENSE("GPL");
