// SPDX-License-Identifier: GPL-2.0
/*
 * What makes a real list hard for a filter is modelled: its entries are made of
 * the letters and words that traffic is made of, some are short, most end in
 * the same few bytes, and one provider's hosts differ only in a label.
 */
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "names.h"
#include "traffic.h"

/* Each of this many sizes of provider, from 1 to 8,192 providers, has an equal share of the hosts. */
#define PROVIDER_SIZES	14

#define any_of(seed, list)	((list)[random_below(seed, ARRAY_SIZE(list))])

/*
 * In a template, a byte after '%' stands for something random: s a syllable,
 * w a word, S and W the same with a capital, l a letter, d a digit, x a hex
 * digit, and t a top-level domain.
 */
static const char * const domains[] = {
	"%w%w.%t", "%w%w.%t", "%w%s.%t", "%s%w.%t", "%s%s.%t", "%s%s%s.%t", "%s%s%s.%t",
	"%s%s%w.%t", "%w-%s%s.%t", "%l%l%l%l.%t", "%l%d%l.%t", "%w%d%d.%t", "%w%w%w.%t",
};

/* A provider names all its hosts in one of these ways. */
static const char * const hosts[] = {
	"%s%s.", "%s%s%s.", "%s%w.", "%w%w.", "%w%d%d.", "%l%l%d.", "%l%l%l%l.", "%d%d%d%d%d%d.",
	"%w-%s%s.", "%w.%s%s.", "%s%s.%l%l.", "%x%x%x%x%x%x%x%x.", "%w-%d%d.%w.", "www.%s%s.",
	"%s%s%w.%w.%l%l%d.",
};

/* The names of crawlers and tools, as in User-Agent lines. */
static const char * const agents[] = {
	"%S%sBot", "%S%sbot", "%S%wBot/", "%s%sbot", "%W%WBot", "%S%sCrawler", "%S%s Spider",
	"%s%s-%w", "%S%s%W", "%S%s/", "%S%s%s", "%W-%S%s-%W", "%s%s.%t", "%S%l%l%l", "%S%s %W %W",
	"%l%l%l/", "%W%S%s",
};

static const char * const vocabulary[] = {
	"ad", "ads", "api", "app", "banner", "best", "bid", "box", "cdn", "click", "cloud",
	"collect", "content", "count", "data", "direct", "east", "edge", "engine", "event", "fast",
	"feed", "free", "game", "go", "hit", "host", "hub", "image", "info", "lab", "lead", "link",
	"live", "log", "mail", "market", "media", "metric", "mobile", "my", "net", "news", "online",
	"open", "page", "pixel", "play", "pop", "pro", "search", "secure", "server", "shop", "site",
	"smart", "static", "stats", "sync", "tag", "top", "track", "traffic", "video", "view", "web",
};

static const char * const onsets[] = {
	"b", "br", "c", "ch", "cl", "d", "d", "f", "g", "gr", "h", "j", "k", "l", "l", "m", "m", "n",
	"n", "p", "pr", "qu", "r", "r", "s", "s", "sh", "st", "t", "t", "tr", "v", "w", "y", "z",
};

static const char * const rhymes[] = {
	"a", "a", "al", "an", "ar", "e", "e", "ea", "el", "en", "er", "es", "ex", "i", "i", "ic",
	"in", "io", "it", "o", "o", "om", "on", "oo", "or", "u", "um", "us", "y",
};

static const char *top_level_domain(u64 *seed)
{
	static const char * const others[] = {
		"io", "io", "org", "tv", "ru", "de", "info", "co", "cn", "xyz", "co.uk", "fr", "me",
	};
	unsigned int percent = random_below(seed, 100);

	return percent < 62 ? "com" : percent < 82 ? "net" : any_of(seed, others);
}

static void append(char *name, const char *text)
{
	size_t len = strlen(name);

	while (*text && len < NAME_SIZE - 1)
		name[len++] = *text++;
	name[len] = '\0';
}

static void append_char(char *name, char letter)
{
	append(name, (char[]){ letter, '\0' });
}

static void append_field(u64 *seed, char *name, char field)
{
	char *first = name + strlen(name);

	switch (tolower(field)) {
	case 's':
		append(name, any_of(seed, onsets));
		append(name, any_of(seed, rhymes));
		break;
	case 'w':
		append(name, any_of(seed, vocabulary));
		break;
	case 'l':
		append_char(name, 'a' + random_below(seed, 26));
		break;
	case 'd':
		append_char(name, '0' + random_below(seed, 10));
		break;
	case 'x':
		append_char(name, "0123456789abcdef"[random_below(seed, 16)]);
		break;
	case 't':
		append(name, top_level_domain(seed));
		break;
	}
	if (field != tolower(field))
		*first = toupper(*first);
}

static void append_template(u64 *seed, char *name, const char *template)
{
	for (; *template; template++) {
		if (*template == '%')
			append_field(seed, name, *++template);
		else
			append_char(name, *template);
	}
}

/* A host of one of many providers, of which a few have thousands. */
void next_host(u64 *seed, char name[NAME_SIZE])
{
	unsigned int peers = 1 << random_below(seed, PROVIDER_SIZES);
	/* The provider's number seeds all that its hosts share. */
	u64 provider = peers + random_below(seed, peers);

	/* One name in twenty is a domain by itself. */
	if (!random_below(seed, 20)) {
		next_domain(seed, name);
		return;
	}
	name[0] = '\0';
	append_template(seed, name, any_of(&provider, hosts));
	append_template(&provider, name, any_of(&provider, domains));
}

/* A registered name, with no host in front. */
void next_domain(u64 *seed, char name[NAME_SIZE])
{
	name[0] = '\0';
	append_template(seed, name, any_of(seed, domains));
}

void next_crawler(u64 *seed, char name[NAME_SIZE])
{
	name[0] = '\0';
	append_template(seed, name, any_of(seed, agents));
}
