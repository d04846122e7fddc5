/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_LINE_H
#define LIB_LINE_H

#include "dictionary.h"
#include "extensions.h"

#define NO_PORT	(-1)

/* Why a rule cannot go behind a gate. */
enum stay {
	STAY_NONE,
	STAY_NO_STRING,
	STAY_DONE,		/* it uses a set, or is in a chain that a rewrite made */
	STAY_FEW,
	STAY_NEGATED,
	STAY_STATE,
	STAY_SHARED_STATE,
	STAY_RETURNS,
	STAY_MATCH,
	STAY_TARGET,
	STAY_OPTION,
	STAY_ALGORITHM,
	STAY_FORM,
	STAY_DEPTH,
	STAY_EDITED,
	STAY_WINDOW,
	STAY_FAIL2BAN,
	STAY_LEFT,
	STAY_END
};

enum verb {
	VERB_APPEND,
	VERB_INSERT,
	VERB_NEW_CHAIN,
	VERB_POLICY,
	VERB_OTHER,
};

enum protocol {
	PROTOCOL_ANY,
	PROTOCOL_TCP,
	PROTOCOL_UDP,
	PROTOCOL_ICMP,
	PROTOCOL_END
};

/**
 * struct room - what gates may use up on any one way down to a rule
 * @levels: calls of a chain
 * @ways: the product of the numbers of rules that lead into each of those chains
 */
struct room {
	size_t levels;
	u64 ways;
};

struct counters {
	u64 packets, bytes;
	bool given;
};

/**
 * struct search - one -m string
 * @text: its words, with --algo fast
 * @bytes: its pattern, followed by a NUL; NULL if it has none that iptables takes
 * @len: the pattern's length
 * @from: its --from
 * @to: its --to
 * @icase: it has --icase
 * @invert: it is negated
 * @has_algorithm: it has --algo
 * @names_set: the algorithm is "set"
 */
struct search {
	char *text;
	u8 *bytes;
	unsigned int len, from, to;
	bool icase, invert, has_algorithm, names_set;
};

/**
 * struct rule_line - a command of iptables-restore
 * @text: the line in the file
 * @len: its length, without the line end
 * @head_len: the length of its counters, verb and chain
 * @number: its number, from 1
 * @verb: what it does
 * @counters: those in brackets before it
 * @chain: the chain that it names
 * @body: all after the chain, with --algo fast
 * @front: the protocol, addresses and interfaces, and the matches before the first string match
 * @guard: @front without comments
 * @hazard: guards that agree in this drop the same malformed packets; NULL if that is not known
 * @searches: its string matches
 * @search_count: how many
 * @leading: how many of them follow @front with only comments between
 * @back: the matches after those, and the target
 * @target: the name after -j or -g, or NULL
 * @known_target: the extension of that name, or NULL
 * @callee: the chain of that name, or NULL
 * @protocol: the only one that it can match
 * @port: the only destination port that gets past its first match, or %NO_PORT
 * @is_goto: it has -g
 * @has_state: one of its matches counts or remembers packets
 * @names_state: it shares such state with other rules, by name
 * @had_bm: one of its searches used bm
 * @stay: why it cannot go behind a gate
 * @culprit: the match, target or option that @stay is about, or NULL
 * @verbatim: not even its --algo may change
 * @replaced: the rewrite took it out of its place
 * @replacement: the line that stands there instead, or NULL
 * @replacement_searches: those that a packet without a pattern passes there
 * @room: what the gates in front of it have left
 *
 * The texts of words are empty or start with a blank, so that they can be joined.
 */
struct rule_line {
	const char *text;
	size_t len, head_len;
	unsigned int number;
	enum verb verb;
	struct counters counters;
	char *chain, *body, *front, *guard, *hazard;
	struct search *searches;
	unsigned int search_count, leading;
	char *back, *target;
	const struct extension *known_target;
	struct chain *callee;
	enum protocol protocol;
	int port;
	bool is_goto, has_state, names_state, had_bm;
	enum stay stay;
	char *culprit;
	bool verbatim, replaced;
	char *replacement;
	u64 replacement_searches;
	struct room room;
};

/**
 * struct named_state - the lists of "recent" and "hashlimit" that a table's rules name
 * @seen: each name, alone and with each of its settings
 * @contested: one has several settings, of which the kernel keeps those that it loads first
 */
struct named_state {
	struct dictionary seen;
	bool contested;
};

/* Fills in @rule from its @text and @len. */
void rule_line_read(struct rule_line *rule, struct named_state *state);
void rule_line_release(struct rule_line *rule);

/* The set that one of the rule's searches names, or NULL. */
static inline const char *rule_set_name(const struct rule_line *rule, unsigned int search)
{
	return rule->searches[search].names_set ? (char *)rule->searches[search].bytes : NULL;
}

/* The first reason holds. */
void rule_stays(struct rule_line *rule, enum stay why, const char *culprit);

#endif /* LIB_LINE_H */
