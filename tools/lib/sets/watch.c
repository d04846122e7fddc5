// SPDX-License-Identifier: GPL-2.0
/* A watch in words. The command line and the saved file have the same. */
#include <netinet/in.h>

#include "saved.h"
#include "tools/lib/memory.h"

#define PORTS_SYNTAX	"ports are numbers up to 65535 or ranges, with commas between: 443,8000-8100"

static_assert(STRMATCH_WATCH_MAX_SETS == 60 && STRMATCH_WATCH_MAX_RANGES == 64);

const char *watch_name_error(const char *name)
{
	if (set_name_error(name))
		return "a watch's name has 1 to 31 letters, digits, '_', '.' and, but not first, '-'";
	return NULL;
}

/* Unlike strtoull() alone, this takes no blank and no sign. */
static bool take_number(const char **text, int base, u32 most, u32 *number)
{
	unsigned long long value;
	char *end;

	if (**text < '0' || **text > '9')
		return false;
	value = strtoull(*text, &end, base);
	*text = end;
	*number = value;
	return value <= most;
}

static const char *take_range(const char **text, struct port_range *range)
{
	u32 first, last;

	if (!take_number(text, 10, U16_MAX, &first))
		return PORTS_SYNTAX;
	last = first;
	if (**text == '-' || **text == ':') {
		++*text;
		if (!take_number(text, 10, U16_MAX, &last))
			return PORTS_SYNTAX;
	}
	*range = (struct port_range){ first, last };
	if (**text && **text != ',')
		return PORTS_SYNTAX;
	return first > last ? "a range of ports ends before it begins" : NULL;
}

static int compare_ranges(const void *a, const void *b)
{
	return ((const struct port_range *)a)->first - ((const struct port_range *)b)->first;
}

static const char *read_ports(struct watch *watch, const char *text)
{
	struct port_range *ranges = watch->ranges;
	unsigned int count = 0, i;
	const char *error;

	do {
		if (count == ARRAY_SIZE(watch->ranges))
			return "a watch has at most 64 ports or ranges";
		error = take_range(&text, &ranges[count++]);
		if (error)
			return error;
	} while (*text++);

	qsort(ranges, count, sizeof(*ranges), compare_ranges);
	for (watch->range_count = 1, i = 1; i < count; i++) {
		struct port_range *last = &ranges[watch->range_count - 1];

		if (ranges[i].first > last->last + 1)
			ranges[watch->range_count++] = ranges[i];
		else
			last->last = max(last->last, ranges[i].last);
	}
	return NULL;
}

static const char *read_sets(struct watch *watch, const struct watch_words *words)
{
	const char *error;
	size_t i;

	if (!words->set_count)
		return "a watch needs a set";
	if (words->set_count > STRMATCH_WATCH_MAX_SETS)
		return "a watch has at most 60 sets";
	for (i = 0; i < words->set_count; i++) {
		error = set_name_error(words->sets[i]);
		if (error)
			return error;
		if (watch_holds(watch, words->sets[i]))
			return "a set is named twice";
		snprintf(watch->sets[watch->set_count++], sizeof(*watch->sets), "%s", words->sets[i]);
	}
	return NULL;
}

static const char *read_mask(struct watch *watch, const char *text)
{
	u32 most;

	if (!text)
		return "--mask is missing: it gives the mark's bits that the watch may write, such as 0xf00";
	if (!take_number(&text, 0, U32_MAX, &watch->mask) || *text)
		return "--mask is a number of 32 bits, such as 0xf00";
	most = watch->mask ? watch->mask >> __ffs(watch->mask) : 0;
	if (!most || most & (most + 1))
		return "--mask must be a run of adjacent bits, such as 0xf00";
	if (most < STRMATCH_WATCH_FIRST_SET + watch->set_count - 1)
		return "--mask has too few bits: 3 are enough for 4 sets, 4 for 12, 5 for 28 and 6 for 60";
	return NULL;
}

/* As in iptables, a value alone is for the whole mark. */
static const char *read_if_mark(struct watch *watch, const char *text)
{
	bool sound = take_number(&text, 0, U32_MAX, &watch->if_mark);

	watch->if_mask = U32_MAX;
	if (sound && *text == '/') {
		text++;
		sound = take_number(&text, 0, U32_MAX, &watch->if_mask);
	}
	if (!sound || *text)
		return "--if-mark is VALUE/MASK, two numbers of 32 bits such as 0x1/0x3";
	if (!watch->if_mask)
		return "--if-mark has a mask of 0, which every mark meets";
	if (watch->if_mark & ~watch->if_mask)
		return "--if-mark has a bit outside its mask, so no mark meets it";
	return NULL;
}

const char *watch_parse(struct watch *watch, const struct watch_words *words)
{
	*watch = (struct watch){
		.hello = words->hello,
		.protocol = words->tcp ? IPPROTO_TCP : IPPROTO_UDP,
	};
	snprintf(watch->name, sizeof(watch->name), "%s", words->name);
	if (!words->tcp == !words->udp)
		return "a watch has either --tcp PORTS or --udp PORTS";
	if (words->hello && words->udp)
		return "--hello needs --tcp: the hello of QUIC is not read";
	return watch_name_error(words->name) ?: read_ports(watch, words->tcp ?: words->udp) ?:
	       read_sets(watch, words) ?: read_mask(watch, words->mask) ?:
	       words->if_mark ? read_if_mark(watch, words->if_mark) : NULL;
}

static const char **value_of(struct watch_words *words, const char *option)
{
	if (!strcmp(option, "--tcp"))
		return &words->tcp;
	if (!strcmp(option, "--udp"))
		return &words->udp;
	if (!strcmp(option, "--if-mark"))
		return &words->if_mark;
	return strcmp(option, "--mask") ? NULL : &words->mask;
}

const char *watch_parse_line(struct watch *watch, char *line)
{
	char *sets[STRMATCH_WATCH_MAX_SETS + 1], *rest, *word;
	struct watch_words words = { .name = strtok_r(line, " \t", &rest), .sets = sets };
	const char **value;

	if (!words.name)
		return "the watch's name is missing";
	while (words.set_count < ARRAY_SIZE(sets) && (word = strtok_r(NULL, " \t", &rest))) {
		value = value_of(&words, word);
		if (value && *value)
			return "an option of the watch is given twice";
		if (value)
			*value = strtok_r(NULL, " \t", &rest) ?: "";
		else if (!strcmp(word, "--hello"))
			words.hello = true;
		else if (*word != '-')
			sets[words.set_count++] = word;
		else
			return "a watch's options are --hello, --tcp, --udp, --if-mark and --mask";
	}
	return watch_parse(watch, &words);
}

void watch_write(const struct watch *watch, FILE *out)
{
	unsigned int i;

	fprintf(out, "%s%s --%s", watch->name, watch->hello ? " --hello" : "",
		watch->protocol == IPPROTO_TCP ? "tcp" : "udp");
	for (i = 0; i < watch->range_count; i++) {
		fprintf(out, "%c%u", i ? ',' : ' ', watch->ranges[i].first);
		if (watch->ranges[i].last > watch->ranges[i].first)
			fprintf(out, "-%u", watch->ranges[i].last);
	}
	if (watch->if_mask)
		fprintf(out, " --if-mark 0x%x/0x%x", watch->if_mark, watch->if_mask);
	fprintf(out, " --mask 0x%x", watch->mask);
	for (i = 0; i < watch->set_count; i++)
		fprintf(out, " %s", watch->sets[i]);
}

bool watch_holds(const struct watch *watch, const char *set)
{
	unsigned int i;

	for (i = 0; i < watch->set_count; i++)
		if (!strcmp(watch->sets[i], set))
			return true;
	return false;
}

static bool share_a_port(const struct watch *a, const struct watch *b)
{
	unsigned int i = 0, j = 0;

	while (i < a->range_count && j < b->range_count) {
		if (a->ranges[i].last < b->ranges[j].first)
			i++;
		else if (b->ranges[j].last < a->ranges[i].first)
			j++;
		else
			return true;
	}
	return false;
}

bool watches_collide(const struct watch *a, const struct watch *b)
{
	bool parted = !a->hello && (a->if_mark ^ b->if_mark) & a->if_mask & b->if_mask;

	return a->hello == b->hello && a->protocol == b->protocol && a->mask & b->mask &&
	       !parted && share_a_port(a, b);
}

struct watch *watches_add(struct watches *watches)
{
	watches->each = make_room(watches->each, &watches->capacity, watches->count + 1,
				  sizeof(*watches->each));
	return memset(&watches->each[watches->count++], 0, sizeof(*watches->each));
}

const struct watch *watches_find(const struct watches *watches, const char *name)
{
	size_t i;

	for (i = 0; i < watches->count; i++)
		if (!strcmp(watches->each[i].name, name))
			return &watches->each[i];
	return NULL;
}

const struct watch *watches_holder(const struct watches *watches, const char *set)
{
	size_t i;

	for (i = 0; i < watches->count; i++)
		if (watch_holds(&watches->each[i], set))
			return &watches->each[i];
	return NULL;
}

const struct watch *watches_rival(const struct watches *watches, const struct watch *watch)
{
	size_t i;

	for (i = 0; i < watches->count; i++)
		if (strcmp(watches->each[i].name, watch->name) &&
		    watches_collide(&watches->each[i], watch))
			return &watches->each[i];
	return NULL;
}

void watches_release(struct watches *watches)
{
	free(watches->each);
	*watches = (struct watches){};
}
