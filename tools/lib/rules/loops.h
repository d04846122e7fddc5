/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_LOOPS_H
#define LIB_LOOPS_H

#include "script.h"

/* Loops that lie deeper are not followed. */
#define LOOP_DEPTH_MAX 8

/**
 * struct word_list - the words of a loop or an array
 * @words: those that are literal
 * @count: how many
 * @capacity: the room in @words
 * @partial: it has others too
 */
struct word_list {
	char **words;
	size_t count, capacity;
	bool partial;
};

/**
 * struct loop - a loop that is open
 * @name: its variable, or NULL if that is not known to hold the listed words
 * @list: those words
 * @turn: the index of the present word; past the end, one that is not literal
 * @used: the command at hand holds the variable
 */
struct loop {
	char *name;
	struct word_list list;
	size_t turn;
	bool used;
};

/**
 * struct loops - what is known of a script's variables at one place in it
 * @open: the loops around that place, from the outermost
 * @depth: their number, with those that have no room in @open
 * @announced: the "for" whose "do" is yet to come
 * @variables: a tsearch() tree of what has been assigned
 * @budget: how many more bytes of text the loops may stand for
 */
struct loops {
	struct loop open[LOOP_DEPTH_MAX];
	size_t depth;
	struct loop announced;
	void *variables;
	size_t budget;
};

/* @binding names the turn, as in "name=word". The visitor may change @command. */
typedef void (*turn_visitor)(struct command *command, const char *binding, void *arg);

void loops_init(struct loops *loops, size_t text_len);
bool loops_follow(struct loops *loops, const struct script *script,
		  const struct command *command);
bool loops_unroll(struct loops *loops, const struct script *script,
		  const struct command *command, turn_visitor visit, void *arg);
bool loops_rule_out_match(const struct loops *loops, const struct word *word);
void loops_release(struct loops *loops);

#endif /* LIB_LOOPS_H */
