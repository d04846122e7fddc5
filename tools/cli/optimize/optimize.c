// SPDX-License-Identifier: GPL-2.0
/* strmatch optimize: rewrites a saved rule set to use sets. */
#include "optimize.h"
#include "tools/cli/options.h"
#include "tools/lib/text/input.h"
#include "tools/lib/text/text.h"

/* About a million rules. */
#define RULES_FILE_MAX	(256 * MIB)

/*
 * A file as iptables-save wrote it is taken as it is, since a comment may hold
 * any byte. One that an editor saved in a form that iptables-restore cannot read
 * is decoded.
 */
static bool is_as_saved(const u8 *bytes, size_t len)
{
	const u8 *end = bytes + len;

	return len && bytes[0] < 0x80 && end[-1] >= '\n' && end[-1] != '\r' &&
	       end[-1] != '\x1a' && memchr(bytes, '\n', len) && !memchr(bytes, '\0', len) &&
	       !memmem(bytes, len, "\r\n", 2) && !memmem(bytes, len, "\n\xef\xbb\xbf", 4);
}

static char *decode_rules(const u8 *bytes, size_t len, const char **error)
{
	return is_as_saved(bytes, len) ? must(strndup((const char *)bytes, len)) :
					 text_decode(bytes, len, error);
}

static bool optimize(const struct options *options, const char *path, const char *text)
{
	struct outcome outcome = { .sets.path = options->sets, .leave = options->leave };
	struct rewrite *rewrite = &outcome.rewrite;
	bool sound = rewrite_rules_leaving(rewrite, text, given(options, OPT_KEEP_COUNTERS),
					   options->leave);

	if (!sound && rewrite->error_line)
		complain("%s:%u: %s", input_name(path), rewrite->error_line, rewrite->error);
	else if (!sound)
		complain("%s: %s", input_name(path), rewrite->error);
	else if (options->sets)
		sound = sets_file_write(&outcome.sets, rewrite, path);

	if (sound && given(options, OPT_JSON)) {
		summarize_in_json(&outcome);
	} else if (sound) {
		fputs(rewrite->text, stdout);
		summarize_in_words(&outcome);
	}
	sets_file_release(&outcome.sets);
	rewrite_release(rewrite);
	return sound;
}

static enum status run_optimize(const struct options *options)
{
	const char *path;
	char *text;
	bool sound;

	if (options->file_count != 1)
		return usage_error("optimize", "name one file of rules, or - for standard input");
	if (!options->sets && !given(options, OPT_JSON))
		return usage_error("optimize", "--sets must name the file for the new sets");

	path = options->files[0];
	if (options->sets && !sets_file_is_apart(options->sets, path))
		return STATUS_ERROR;
	text = read_file_as(path, RULES_FILE_MAX, "the output of iptables-save", decode_rules);
	sound = text && optimize(options, path, text);
	free(text);
	return sound ? STATUS_FOUND : STATUS_ERROR;
}

const struct subcommand optimize_command = {
	.name = "optimize",
	.accepts = BIT(OPT_SETS) | BIT(OPT_KEEP_COUNTERS) | BIT(OPT_LEAVE),
	.help =
"Usage: strmatch optimize --sets FILE [OPTION]... RULES\n"
"Rewrite the output of iptables-save or ip6tables-save to use sets, so that a\n"
"packet passes few searches. Verdicts, marks and log lines stay the same.\n"
"The new rules go to standard output, a summary to standard error.\n"
"It needs no root, and changes nothing on this host.\n"
"\n"
"  --sets FILE      add the sets that the new rules need to FILE, which is\n"
"                   new or holds saved sets\n"
"  --keep-counters  merge no rules, so that each keeps its own counters\n"
"  --leave CHAIN    leave this chain as it is, so that iptables -D and -C\n"
"                   still find its rules; may be repeated. fail2ban's chains\n"
"                   are always left\n"
"  --json           print one JSON object, with the summary and the new rules\n"
"\n"
"Example:\n"
"  sudo iptables-save | strmatch optimize --sets my.sets - > my.rules\n"
"\n"
"man strmatch-optimize says how to load the result.\n",
	.run = run_optimize,
};
