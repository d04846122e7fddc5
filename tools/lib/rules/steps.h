/* SPDX-License-Identifier: GPL-2.0 */
/* All rules of a file, with or without a string match, as far as they bear on a SYN. */
#ifndef LIB_STEPS_H
#define LIB_STEPS_H

#include "rules.h"
#include "tools/lib/optimize/dictionary.h"
#include "written.h"

enum verdict {
	VERDICT_OTHER,		/* it calls a chain, or is not known */
	VERDICT_NONE,		/* the packet goes on to the next rule */
	VERDICT_ACCEPT,		/* or RETURN */
	VERDICT_DROP,		/* or REJECT */
};

/**
 * struct step - a rule
 * @line: where it starts
 * @place: its order in the chain
 * @verdict: what it does with a packet that it matches
 * @transport: the only protocol that it takes, if that is known
 * @ports: the list of its destination ports, or NULL
 * @ends: its conditions on addresses, interfaces and owners, each between two line ends
 * @has_source_port: it names source ports
 * @shuns_syn: it matches no SYN, by its flags, its states or a pattern that it needs
 * @doubtful: it has some other condition, which a SYN may not meet
 * @needs_text: it takes only packets with some pattern in their payload
 * @shuns_text: it takes only those without
 */
struct step {
	unsigned int line;
	long place;
	enum verdict verdict;
	enum transport transport;
	char *ports, *ends;
	bool has_source_port, shuns_syn, doubtful, needs_text, shuns_text;
};

/**
 * struct step_chain - a chain of one table and IP version
 * @steps: its rules
 * @count: how many
 * @capacity: the room in @steps
 * @built_in: packets start in it
 * @drop_policy: the line that sets its policy to DROP, or 0
 * @callers: the number of rules that call it
 * @caller_chain: the index of the chain of the last of them
 * @caller_place: that rule's place there
 */
struct step_chain {
	struct step *steps;
	size_t count, capacity;
	bool built_in;
	unsigned int drop_policy;
	size_t callers, caller_chain;
	long caller_place;
};

/**
 * struct steps - the chains of a file; all zeros is none
 * @chains: the chains
 * @capacity: the room in @chains
 * @index: the index of each, by its program, table and name
 * @added: the number of rules so far
 * @blind: a rule that may accept a SYN went to a chain or table that is not known
 */
struct steps {
	struct step_chain *chains;
	size_t capacity;
	struct dictionary index;
	long added;
	bool blind;
};

/* steps.c */
void steps_add(struct steps *steps, const struct command *command,
	       const struct written_rule *written, const struct rule *rule);
void steps_release(struct steps *steps);

/* judge_handshake.c */
void judge_handshakes(struct rule_set *set, struct steps *steps);

#endif /* LIB_STEPS_H */
