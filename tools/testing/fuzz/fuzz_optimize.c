// SPDX-License-Identifier: GPL-2.0
/* The rewriter: any file is safe, and rewriting its result changes nothing more. */
#include <assert.h>

#include "tools/lib/memory.h"
#include "tools/lib/optimize/rewrite.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

#define BYTES_A_RULE	4
#define RULES_MAX	120

#define pick(list, number)	((list)[(number) % ARRAY_SIZE(list)])

static void check(const char *text, bool keep_counters)
{
	struct rewrite once, twice;

	if (rewrite_rules(&once, text, keep_counters)) {
		assert(once.after <= once.before);
		assert(rewrite_rules(&twice, once.text, keep_counters));
		assert(!strcmp(once.text, twice.text) && !twice.sets.count);
		assert(twice.before == once.after);
		rewrite_release(&twice);
	}
	rewrite_release(&once);
}

/* Few files that a fuzzer finds have many rules alike, so its bytes also choose among these. */
static void write_rules(FILE *out, const u8 *data, size_t size)
{
	static const char *const chains[] = { "INPUT", "INPUT", "INPUT", "a" };
	static const char *const guards[] = {
		"", "-p udp", "-p tcp --dport 1", "-p tcp --dport 2", "-m limit"
	};
	static const char *const stems[] = {
		"--string rare", "--icase --string rare", "--to 60 --string ", "! --string rare",
		"--string first -m string --algo kmp --string "
	};
	static const char *const targets[] = { "-j DROP", "-j LOG", "-j RETURN", "-j b", "-g b" };
	unsigned int rules = 0, count;

	for (; size >= BYTES_A_RULE; size -= BYTES_A_RULE, data += BYTES_A_RULE)
		for (count = 1 + data[0] / 4 % 8; count-- && rules < RULES_MAX; rules++)
			fprintf(out, "-A %s %s -m string --algo bm %s%u %s\n", pick(chains, data[0]),
				pick(guards, data[1]), pick(stems, data[2]), rules % 50,
				pick(targets, data[3]));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char *text = must(strndup((const char *)data, size));
	size_t len;
	FILE *out;

	if (*text != '*') {
		free(text);
		out = must(open_memstream(&text, &len));
		fputs("*filter\n:b -\n-A INPUT -j a\n", out);
		write_rules(out, data, size);
		fputs("COMMIT\n", out);
		fclose(out);
	}
	check(text, size % 2);
	free(text);
	return 0;
}
