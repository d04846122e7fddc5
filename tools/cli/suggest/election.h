/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_ELECTION_H
#define CLI_ELECTION_H

#include "tools/lib/capture/corpus.h"

/**
 * struct candidate - a safe string, none of whose suffixes is safe
 * @bytes: where it lies in an unwanted packet
 * @len: its length
 * @votes: how many packets have been found to hold it
 * @id: for election_votes()
 */
struct candidate {
	const u8 *bytes;
	u32 len, votes, id;
};

/* Is told of each vote. */
typedef void (*vote_observer)(const struct candidate *candidate, void *arg);

struct election;

size_t payload_len(const struct piece *packet);
bool sample_payloads(struct corpus *sample, const struct corpus *corpus);

struct election *election_open(const struct corpus *source, const struct corpus *wanted,
			       unsigned int min_len);
void election_count(struct election *election, const struct corpus *unwanted,
		    vote_observer observe, void *arg);
void election_retract(struct election *election, const struct corpus *unwanted);
u32 election_votes(const struct election *election, u32 id);
void election_close(struct election *election);

#endif /* CLI_ELECTION_H */
