/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_CORPUS_H
#define LIB_CORPUS_H

enum corpus_kind {
	CORPUS_ANY,
	CORPUS_PLAIN,
	CORPUS_CAPTURE,
};

/**
 * struct piece - one packet of a corpus, or the whole of a plain file
 * @start: where it lies in the corpus's bytes
 * @len: its length
 * @payload: where its payload starts, from @start
 * @number: the packet's number, or 0 for a plain file
 * @ipv6: it is an IPv6 packet
 */
struct piece {
	u32 start, len, payload, number;
	bool ipv6;
};

/**
 * struct corpus - a file in memory
 * @bytes: its pieces, end to end
 * @len: their total length
 * @capacity: the room in @bytes
 * @pieces: where each lies
 * @count: how many there are
 * @piece_capacity: the room in @pieces
 */
struct corpus {
	u8 *bytes;
	size_t len, capacity;
	struct piece *pieces;
	size_t count, piece_capacity;
};

bool corpus_load(struct corpus *corpus, const char *path, u32 limit, enum corpus_kind kind);
void corpus_add(struct corpus *corpus, const struct piece *piece);
void corpus_release(struct corpus *corpus);

#endif /* LIB_CORPUS_H */
