/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "tools/lib/list/list_file.h"
#include "tools/lib/message.h"
#include "tools/lib/pattern/pattern.h"
#include "tools/lib/sets/watch.h"

#define CONTEXT_MAX	4096
#define WHOLE_SHARE	1000000		/* shares are kept in millionths */

enum option_id {
	OPT_STRING,
	OPT_HEX_STRING,
	OPT_PATTERNS,
	OPT_ALGO,
	OPT_ICASE,
	OPT_FROM,
	OPT_TO,
	OPT_COUNT,
	OPT_CONTEXT,
	OPT_RAW,
	OPT_ALPHABET,
	OPT_MATCH,
	OPT_SPARE,
	OPT_MIN_LENGTH,
	OPT_COVERAGE,
	OPT_AS,
	OPT_EXCEPT,
	OPT_SUBDOMAINS,
	OPT_SKIP_BAD,
	OPT_MIN_SIZE,
	OPT_COUNTERS,
	OPT_SETS,
	OPT_KEEP_COUNTERS,
	OPT_LEAVE,
	OPT_SUMMARY,
	OPT_LIST,
	OPT_UNUSED,
	OPT_ALL,
	OPT_JSON,
	OPT_HELP,
	OPT_VERSION,
	/* These need BIT_ULL(). */
	OPT_HELLO,
	OPT_TCP,
	OPT_UDP,
	OPT_IF_MARK,
	OPT_MASK,
	OPT_REPLACE,
	OPT_END
};

/* Commands name their options with BIT(), which has 32 bits on some CPUs. */
static_assert(OPT_JSON <= 32);

/* A command line. The members are named after their options. */
struct options {
	u64 given;		/* a bit for each enum option_id */
	struct pattern pattern, alphabet;
	const char *string;	/* the value of --string or --hex-string, as typed */
	const char *patterns, *algo, *match, *spare, *sets;
	const char **leave, **except;	/* each ends with NULL; is NULL if there is none */
	enum list_kind as;
	unsigned int from, to, context, min_length, coverage;
	unsigned int min_size, min_share;	/* --min-size is one or the other */
	char **files;
	int file_count;
	struct watch_words watch;
};

/**
 * struct subcommand - one of the program's commands
 * @name: the arguments that choose it, such as "find" or "set load"
 * @accepts: a bit for each option that it takes, beside the common ones
 * @help: its --help text
 * @run: does the work
 * @verbs: in place of @run, the commands that a further word chooses; ends with NULL
 * @for_sets: its --string has the length limit of a set, not that of a rule
 */
struct subcommand {
	const char *name;
	u64 accepts;
	const char *help;
	enum status (*run)(const struct options *options);
	const struct subcommand *const *verbs;
	bool for_sets;
};

extern const struct subcommand find_command, locate_command, absent_command, check_command,
	suggest_command, optimize_command, set_command, watch_command;

static inline bool given(const struct options *options, enum option_id id)
{
	return options->given & BIT_ULL(id);
}

/* The default of --to is iptables' for a packet; a plain file has none. */
static inline u64 window_end(const struct options *options, bool is_packet)
{
	return is_packet || given(options, OPT_TO) ? options->to : U64_MAX;
}

bool options_parse(struct options *options, const struct subcommand *command, int argc,
		   char **argv);
void options_release(struct options *options);
bool options_add_string(const struct options *options, struct list *list);
bool list_shares_input(const struct options *options);
struct list_options options_for_lists(const struct options *options, enum lookalike lookalike);
bool options_read_list(const struct options *options, struct list *list);
enum status usage_error(const char *command, const char *problem);

#define LIST_OPTIONS	(BIT(OPT_AS) | BIT(OPT_EXCEPT) | BIT(OPT_SUBDOMAINS) | BIT(OPT_SKIP_BAD))

#define PATTERN_OPTIONS \
	(BIT(OPT_STRING) | BIT(OPT_HEX_STRING) | BIT(OPT_ICASE) | BIT(OPT_FROM) | BIT(OPT_TO) | \
	 BIT(OPT_COUNT) | BIT(OPT_CONTEXT) | BIT(OPT_RAW) | BIT(OPT_PATTERNS) | LIST_OPTIONS)

#define PATTERN_HELP \
	"  --string S       the pattern, of 1 to 128 bytes\n" \
	"  --hex-string S   the same, with hex between bars: \"|03|www|07|example\"\n" \
	"  --patterns LIST  a file with one pattern a line, in --hex-string syntax;\n" \
	"                   each result then starts with its pattern and a tab\n" \
	LIST_HELP \
	"  --icase          ignore case, as the kernel does (Latin-1)\n" \
	"  --from N         a match starts at offset N or later\n" \
	"  --to N           a match ends by offset N: its last byte is before N\n" \
	"  --count          print only the number of occurrences\n" \
	"  --context[=N]    show N bytes on each side of a match (16; at most 4096)\n" \
	RAW_HELP

#define AS_HELP \
	"  --as KIND        what an entry is: a pattern (the default), or a name as\n" \
	"                   dns, tls or http carries it\n"

#define LIST_HELP \
	AS_HELP \
	"  --except FILE    spare the names of this list; may be repeated\n" \
	"  --subdomains     plain and hosts lines also cover the names under them\n" \
	"  --skip-bad       count bad lines and go on, unless most lines are bad\n"

#define RAW_HELP	"  --raw            read the file's own bytes: no capture, no unpacking\n"
#define JSON_HELP	"  --json           print one JSON object\n"

#endif /* CLI_OPTIONS_H */
