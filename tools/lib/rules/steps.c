// SPDX-License-Identifier: GPL-2.0
/* Notes what each rule of a file would do with a SYN. What is not understood counts as a doubt. */
#include "steps.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

#define is_any(word, ...)	is_one_of(word, (const char *const []){ __VA_ARGS__, NULL })

/* An option, with the words after it that are no options. */
struct condition {
	const char *name;
	const struct word *values;
	size_t count;
	bool inverted;
};

/* A variable in the program's place is told by its name, as $IPT6 is. */
static bool is_for_ipv6(const struct command *command, const struct written_rule *written)
{
	size_t i;

	for (i = 0; !written->program && i < command->count && *command->words[i].value != '-'; i++)
		if (command->words[i].unresolved && strchr(command->words[i].value, '6'))
			return true;
	return written->program == PROGRAM_IP6TABLES;
}

static size_t chain_named(struct steps *steps, const struct command *command,
			  const struct written_rule *written, const char *name)
{
	char *key = format_text("%d%s\n%s", is_for_ipv6(command, written),
				written->table ?: "filter", name);
	size_t known = steps->index.count, index = dictionary_index(&steps->index, key);

	if (index == known) {
		steps->chains = make_room(steps->chains, &steps->capacity, index + 1,
					  sizeof(*steps->chains));
		steps->chains[index] = (struct step_chain){
			.built_in = is_any(name, "PREROUTING", "INPUT", "FORWARD", "OUTPUT",
					   "POSTROUTING"),
		};
	}
	free(key);
	return index;
}

static enum verdict verdict_of(const char *target)
{
	if (!target || is_any(target, "LOG", "NFLOG", "MARK", "CONNMARK", "TCPMSS", "TRACE"))
		return VERDICT_NONE;
	if (is_any(target, "ACCEPT", "RETURN"))
		return VERDICT_ACCEPT;
	return is_any(target, "DROP", "REJECT") ? VERDICT_DROP : VERDICT_OTHER;
}

static void note_policy(struct steps *steps, const struct command *command,
			const struct written_rule *written)
{
	const struct word *words = command->words;
	size_t index, i;

	for (i = 0; i + 1 < command->count; i++) {
		bool declares = !i && *words[0].value == ':';

		if (!declares && (i + 2 == command->count || !is_any(words[i].value, "-P", "--policy")))
			continue;
		index = chain_named(steps, command, written,
				    declares ? words[0].value + 1 : words[++i].value);
		steps->chains[index].drop_policy = strcmp(words[i + 1].value, "DROP") ? 0 :
											command->line;
		return;
	}
}

static bool lists(const char *list, const char *word)
{
	size_t len;

	for (; *list; list += len + !!list[len]) {
		len = strcspn(list, ",");
		if (len == strlen(word) && !strncasecmp(list, word, len))
			return true;
	}
	return false;
}

/* A SYN has that flag and no other, or else it is no ordinary one. */
static bool takes_syn(const struct condition *flags)
{
	const struct word *values = flags->values;

	return flags->count < 2 ||
	       !strcasecmp(values[1].value, lists(values[0].value, "SYN") ||
					    lists(values[0].value, "ALL") ? "SYN" : "NONE");
}

static bool has_variable(const struct condition *condition)
{
	size_t i;

	for (i = 0; i < condition->count; i++)
		if (condition->values[i].unresolved)
			return true;
	return false;
}

static void note_selector(struct step *step, const struct condition *condition)
{
	enum selector_option kind = selector_option(condition->name);
	const char *value = condition->count ? condition->values->value : "";

	step->has_source_port |= kind == SELECTS_SOURCE_PORT;
	if (condition->count != selector_arity(condition->name) ||
	    (kind != SELECTS_DESTINATION_PORT && has_variable(condition)))
		step->doubtful = true;
	else if (kind == SELECTS_FLAGS)
		step->shuns_syn |= takes_syn(condition) == condition->inverted;
	else if (kind == SELECTS_STATE && !strcasestr(value, "NAT") && !lists(value, "UNTRACKED"))
		step->shuns_syn |= lists(value, "NEW") == condition->inverted;
	else if (kind == SELECTS_DESTINATION_PORT && !condition->inverted && !step->ports &&
		 !starts_with(condition->name, "--port"))
		step->ports = must(strdup(value));
	else if (kind != SELECTS_PROTOCOL || condition->inverted ||
		 (!step->transport && strcmp(value, "all")))
		step->doubtful = true;
}

static void note_end(struct step *step, const struct condition *condition)
{
	char *before = step->ends;

	step->ends = format_text("%s%s%s %s\n", before, condition->inverted ? "! " : "",
				 condition->name, condition->values->value);
	free(before);
}

/* The rule is taken to come first, though a number may put it anywhere. */
static void note_insertion(struct step *step, const struct condition *condition)
{
	step->place = -step->place;
	step->doubtful |= condition->count > 2 ||
			  (condition->count == 2 && strcmp(condition->values[1].value, "1"));
}

/* Whether the option chooses no packets, or belongs to a string match. */
static bool is_idle(const char *name)
{
	return is_any(name, "-A", "--append", "-t", "--table", "-w", "--wait",
		      "-j", "--jump", "-g", "--goto", "--reject-with", "--comment", "--string",
		      "--hex-string", "--algo", "--from", "--to", "--icase") ||
	       starts_with(name, "--string=") || starts_with(name, "--hex-string=");
}

static void note_condition(struct step *step, const struct condition *condition)
{
	const char *name = condition->name;

	if (is_any(name, "-I", "--insert"))
		note_insertion(step, condition);
	else if (selector_option(name))
		note_selector(step, condition);
	else if (condition->count == 1 &&
		 is_any(name, "-s", "--source", "-d", "--destination", "-i", "--in-interface", "-o",
			"--out-interface", "--src-range", "--dst-range", "--mac-source",
			"--uid-owner", "--gid-owner"))
		note_end(step, condition);
	else if (is_any(name, "-m", "--match"))
		step->doubtful |= condition->count != 1 ||
				  !is_any(condition->values->value, "tcp", "multiport", "string",
					  "comment", "state", "conntrack", "owner", "iprange", "mac");
	else
		step->doubtful |= !is_idle(name) || condition->count > 1;
}

static void note_conditions(struct step *step, const struct command *command)
{
	const struct word *word = command->words, *end = word + command->count;

	while (word < end) {
		struct condition condition = {
			.inverted = word > command->words && !strcmp(word[-1].value, "!"),
			.name = word->value,
		};

		condition.values = ++word;
		if (*condition.name != '-')
			continue;
		word += word < end && is_any(condition.name, "--string", "--hex-string", "--comment");
		while (word < end && *word->value != '-' && strcmp(word->value, "!"))
			word++;
		condition.count = word - condition.values;
		note_condition(step, &condition);
	}
}

static void note_searches(struct step *step, const struct written_rule *written,
			  const struct rule *rule)
{
	size_t i;

	for (i = 0; i < written->count; i++) {
		if (!rule->matches || !rule->matches[i].seeks_payload)
			step->doubtful = true;
		else if (written->matches[i].invert)
			step->shuns_text = true;
		else
			step->needs_text = true;
	}
	step->shuns_syn |= step->needs_text;
}

static bool is_unknown(const char *name)
{
	return name && strpbrk(name, "$`{<%@");
}

/* @rule holds what has been found of the command's string matches. */
void steps_add(struct steps *steps, const struct command *command,
	       const struct written_rule *written, const struct rule *rule)
{
	struct step step = {
		.line = command->line,
		.place = ++steps->added,
		.verdict = verdict_of(written->target),
		.transport = written->selector.transport,
	};
	struct step_chain *chain;
	size_t index;

	if (written->program == PROGRAM_EBTABLES)
		return;
	if (!written->chain) {
		steps->blind |= written->sign == MATCH_POSSIBLE;
		note_policy(steps, command, written);
		return;
	}
	step.ends = must(strdup("\n"));
	note_conditions(&step, command);
	note_searches(&step, written, rule);
	if (!written->target && (written->variable || written->placeholder))
		step.verdict = VERDICT_OTHER;
	steps->blind |= (is_unknown(written->chain) || is_unknown(written->table)) &&
			step.verdict != VERDICT_DROP && step.verdict != VERDICT_NONE && !step.shuns_syn;

	index = chain_named(steps, command, written, written->chain);
	if (step.verdict == VERDICT_OTHER && written->target) {
		size_t callee = chain_named(steps, command, written, written->target);

		chain = &steps->chains[callee];
		chain->callers++;
		chain->caller_chain = index;
		chain->caller_place = step.place;
	}
	chain = &steps->chains[index];
	chain->steps = make_room(chain->steps, &chain->capacity, chain->count + 1, sizeof(step));
	chain->steps[chain->count++] = step;
}

void steps_release(struct steps *steps)
{
	struct step_chain *chain;

	for (chain = steps->chains; chain != steps->chains + steps->index.count; chain++) {
		while (chain->count) {
			free(chain->steps[--chain->count].ports);
			free(chain->steps[chain->count].ends);
		}
		free(chain->steps);
	}
	free(steps->chains);
	dictionary_release(&steps->index);
}
