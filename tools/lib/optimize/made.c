// SPDX-License-Identifier: GPL-2.0
/*
 * A new set or chain is named after the SHA-256 of its content. So a name never
 * means two things, even if the patterns come from a list that others write.
 * Where the input already uses a name, the next attempt's number is hashed in.
 */
#include <sha2.h>

#include "made.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"

/* With their prefixes, these stay within 31 and 28 characters. */
#define SET_DIGITS	24
#define CHAIN_DIGITS	16

static bool is_made(const char *name, const char *prefix, size_t digits)
{
	if (!starts_with(name, prefix))
		return false;
	name += strlen(prefix);
	return strspn(name, "0123456789abcdef") == digits && !name[digits];
}

bool is_made_chain(const char *name)
{
	return is_made(name, MADE_CHAIN_PREFIX, CHAIN_DIGITS);
}

bool is_made_set(const char *name)
{
	return is_made(name, GENERATED_SET_PREFIX, SET_DIGITS);
}

static void hash_text(SHA2_CTX *hash, const char *text)
{
	SHA256Update(hash, (const u8 *)text, strlen(text) + 1);
}

static char *name_from(SHA2_CTX hash, size_t attempt, const char *prefix, int digits)
{
	char hex[SHA256_DIGEST_STRING_LENGTH];

	snprintf(hex, sizeof(hex), "%zu", attempt);
	hash_text(&hash, hex);
	return format_text("%s%.*s", prefix, digits, SHA256End(&hash, hex));
}

static int compare_patterns(const void *a, const void *b)
{
	const struct strmatch_pattern *x = a, *y = b;

	return (int)x->len - (int)y->len ?: memcmp(x->bytes, y->bytes, x->len);
}

static size_t sort_distinct(struct strmatch_pattern *patterns, size_t count)
{
	size_t distinct = 0, i;

	qsort(patterns, count, sizeof(*patterns), compare_patterns);
	for (i = 0; i < count; i++)
		if (!distinct || compare_patterns(&patterns[distinct - 1], &patterns[i]))
			patterns[distinct++] = patterns[i];
	return distinct;
}

static char *name_set(const struct maker *maker, const struct strmatch_pattern *patterns,
		      size_t count)
{
	char *name = NULL;
	SHA2_CTX hash;
	size_t i;

	SHA256Init(&hash);
	for (i = 0; i < count; i++) {
		u8 len = patterns[i].len;

		SHA256Update(&hash, &len, 1);
		SHA256Update(&hash, patterns[i].bytes, len);
	}
	/* No pattern has the length 0, so this ends the list. */
	hash_text(&hash, "");
	for (i = 0; !name || dictionary_find(maker->taken, name); i++) {
		free(name);
		name = name_from(hash, i, GENERATED_SET_PREFIX, SET_DIGITS);
	}
	return name;
}

static void add_set(struct maker *maker, const char *name,
		    const struct strmatch_pattern *patterns, size_t count)
{
	struct list *list = &saved_add(maker->sets, name)->list;
	size_t i;

	if (maker->sets->count > STRMATCH_MAX_SETS)
		maker->error = "its rules would need more sets than the kernel's limit of 65536";
	for (i = 0; i < count && !maker->error; i++)
		maker->error = list_add_bytes(list, patterns[i].bytes, patterns[i].len, NULL);
}

/* The match has the window and the case mode of @like. @patterns is reordered. */
char *make_set_match(struct maker *maker, struct strmatch_pattern *patterns, size_t count,
		     const struct search *like)
{
	char from[sizeof(" --from 65535")] = "", to[sizeof(from)] = "", *name, *text;

	count = sort_distinct(patterns, count);
	name = name_set(maker, patterns, count);
	if (!(*dictionary_word(&maker->set_names, name))++)
		add_set(maker, name, patterns, count);

	if (like->from)
		snprintf(from, sizeof(from), " --from %hu", (u16)like->from);
	if (like->to < OFFSET_MAX)
		snprintf(to, sizeof(to), " --to %u", like->to);
	text = format_text(" -m string --string \"%s\" --algo set%s%s%s", name, from, to,
			   like->icase ? " --icase" : "");
	free(name);
	return text;
}

void draft_add(struct draft *draft, struct drafted_rule rule)
{
	draft->rules = make_room(draft->rules, &draft->capacity, draft->count + 1,
				 sizeof(*draft->rules));
	draft->rules[draft->count++] = rule;
}

char *format_rule(const char *chain, const struct drafted_rule *rule)
{
	if (!rule->counters.given)
		return format_text("-A %s%s\n", chain, rule->body);
	return format_text("[%llu:%llu] -A %s%s\n", rule->counters.packets, rule->counters.bytes,
			   chain, rule->body);
}

/* Equal stretches get a chain each, since each rule has its own counters and state. */
static char *name_chain(struct maker *maker, const struct draft *draft)
{
	size_t *attempts, i;
	SHA2_CTX hash;
	char *name;

	SHA256Init(&hash);
	hash_text(&hash, maker->parent);
	for (i = 0; i < draft->count; i++)
		hash_text(&hash, draft->rules[i].body);

	name = name_from(hash, 0, MADE_CHAIN_PREFIX, CHAIN_DIGITS);
	attempts = dictionary_word(&maker->chain_names, name);
	if (!(*attempts)++ && !dictionary_find(&maker->table->index, name))
		return name;
	do {
		free(name);
		name = name_from(hash, (*attempts)++, MADE_CHAIN_PREFIX, CHAIN_DIGITS);
	} while (dictionary_find(&maker->table->index, name) ||
		 (*dictionary_word(&maker->chain_names, name))++);
	return name;
}

char *make_chain(struct maker *maker, struct draft *draft)
{
	char *name = name_chain(maker, draft);
	size_t i;

	fprintf(maker->declarations, ":%s - [0:0]\n", name);
	for (i = 0; i < draft->count; i++) {
		char *line = format_rule(name, &draft->rules[i]);

		fputs(line, maker->rules);
		free(line);
		free(draft->rules[i].body);
	}
	free(draft->rules);
	*draft = (struct draft){};
	maker->chain_count++;
	return name;
}
