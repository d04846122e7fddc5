// SPDX-License-Identifier: GPL-2.0
/*
 * Times the real skb_find_text() on generated packets, once, while it is being
 * loaded, and logs a line for each backend.  Loading fails if a backend other
 * than bm, which is known to miss matches, gives a wrong answer.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/ctype.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/skbuff.h>
#include <linux/slab.h>
#include <linux/textsearch.h>

#include "traffic.h"

#define MAX_PACKETS	65536
#define ROUNDS		5

/* Packets searched with softirqs off at a time: what a network driver's poll handles. */
#define BATCH		64

static char *algos = "kmp,bm,twoway,rf,rc,dawg,fast";
module_param(algos, charp, 0444);
MODULE_PARM_DESC(algos, "backends to time, with commas between (kmp,bm,twoway,rf,rc,dawg,fast)");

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

struct sample {
	struct sk_buff *skb;
	unsigned int want, got;
};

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

static int make_samples(struct sample *samples)
{
	u8 *bytes = kmalloc(TRAFFIC_MTU, GFP_KERNEL);
	unsigned int matches = 0, i;
	u64 seed = TRAFFIC_SEED;

	for (i = 0; bytes && i < packets; i++) {
		unsigned int len = traffic_packet(&seed, bytes);

		samples[i].skb = make_skb(bytes, len);
		if (!samples[i].skb)
			break;
		samples[i].want = naive_search(bytes, len);
		matches += samples[i].want != UINT_MAX;
		cond_resched();
	}
	kfree(bytes);
	if (i < packets)
		return -ENOMEM;

	pr_info("%u %s packets, %u with a match\n", packets, paged ? "paged" : "linear", matches);
	return 0;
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

static int time_backend(const char *algo, struct sample *samples)
{
	unsigned int wrong = 0, i;
	struct ts_config *conf;
	u64 best = U64_MAX;

	conf = textsearch_prepare(algo, pattern, strlen(pattern), GFP_KERNEL,
				  TS_AUTOLOAD | (icase ? TS_IGNORECASE : 0));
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
		wrong += samples[i].got != samples[i].want;
	pr_info("%-8s %6llu ns a packet, %u wrong\n", algo, div_u64(best, packets), wrong);
	return wrong && strcmp(algo, "bm") ? -EILSEQ : 0;
}

static int time_backends(struct sample *samples)
{
	char *list = kstrdup(algos, GFP_KERNEL), *rest = list;
	int err = list ? 0 : -ENOMEM;

	while (rest && !err)
		err = fatal_signal_pending(current) ? -EINTR : time_backend(strsep(&rest, ","), samples);
	kfree(list);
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
	samples = kvcalloc(packets, sizeof(*samples), GFP_KERNEL);
	if (!samples)
		return -ENOMEM;

	err = make_samples(samples) ?: time_backends(samples);

	for (i = 0; i < packets; i++)
		consume_skb(samples[i].skb);
	kvfree(samples);
	return err;
}

/* Without an exit function a module cannot be removed. */
static void __exit bench_exit(void)
{
}

module_init(bench_init);
module_exit(bench_exit);

MODULE_DESCRIPTION("Times skb_find_text() with each textsearch backend");
MODULE_LICENSE("GPL");
