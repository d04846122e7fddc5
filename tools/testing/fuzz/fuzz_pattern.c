// SPDX-License-Identifier: GPL-2.0
/* The command's pattern parsers: any argument is safe, and bytes survive printing. */
#include <assert.h>

#include "tools/lib/list/pattern_list.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/intent.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void check_round_trip(const u8 *bytes, size_t len)
{
	struct pattern parsed, meant;
	char *text;

	if (!len || !pattern_fits_rule(bytes, len))
		return;
	text = pattern_format(bytes, len);
	assert(!strpbrk(text, "\"'$`!\\\n"));
	assert(!pattern_parse(&parsed, text, true));
	assert(parsed.len == len && !memcmp(parsed.bytes, bytes, len));
	/* check must never find fault with what the command itself prints. */
	assert(intent_of_hex(&meant, text) && pattern_equal(&meant, &parsed));
	free(text);
}

static void check_argument(const char *arg, bool hex)
{
	struct pattern pattern, meant;

	if (pattern_parse(&pattern, arg, hex))
		return;
	assert(pattern.len >= 1 && pattern.len <= PATTERN_MAX);
	check_round_trip(pattern.bytes, pattern.len);
	if (intent_of_dns_name(&meant, &pattern))
		assert(meant.len >= pattern.len && meant.len <= pattern.len + 2);
	if (intent_of_curly_quotes(&meant, &pattern))
		assert(meant.len && meant.len < pattern.len);
}

static void check_list(const char *text)
{
	struct pattern_list list = { .at = text, .line = 1 };
	struct listed_pattern entry;
	unsigned int line = 0;

	while (pattern_list_next(&list, &entry)) {
		assert(entry.line > line);
		assert(entry.error ||
		       (entry.pattern.len && entry.pattern.len <= STRMATCH_SET_MAX_PATTERN_LEN));
		line = entry.line;
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char *arg = must(strndup((const char *)data, size));
	struct pattern pattern;
	unsigned int offset;

	check_round_trip(data, size);
	check_argument(arg, false);
	check_argument(arg, true);
	check_list(arg);
	assert(offset_parse(&offset, arg) || offset <= OFFSET_MAX);
	assert(alphabet_parse(&pattern, arg) || (pattern.len && pattern.len <= ALPHABET_MAX));
	assert(!intent_of_string(&pattern, arg) || pattern.len);
	assert(!intent_of_bare_hex(&pattern, arg) || pattern.len);
	free(arg);
	return 0;
}
