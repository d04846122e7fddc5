// SPDX-License-Identifier: GPL-2.0
/* Loads a plain file or a capture, for the commands that need all of it at once. */
#include "capture.h"
#include "corpus.h"
#include "tools/lib/memory.h"

/* With the bytes of another corpus and some of its pieces, @corpus is a view of that. */
void corpus_add(struct corpus *corpus, const struct piece *piece)
{
	corpus->pieces = make_room(corpus->pieces, &corpus->piece_capacity,
				   corpus->count + 1, sizeof(*piece));
	corpus->pieces[corpus->count++] = *piece;
	corpus->len += piece->len;
}

static bool add_packet(const struct packet *packet, u64 number, void *arg)
{
	struct corpus *corpus = arg;
	struct piece piece = {
		.start = corpus->len,
		.len = packet->len,
		.payload = packet->payload,
		.number = number,
		.ipv6 = packet->ipv6,
	};

	corpus->bytes = make_room(corpus->bytes, &corpus->capacity, corpus->len + piece.len, 1);
	memcpy(corpus->bytes + corpus->len, packet->data, piece.len);
	corpus_add(corpus, &piece);
	return true;
}

/*
 * After a failure, @corpus holds the packets before the damage, or nothing if
 * the file was refused, as one over @limit is. The caller releases it either way.
 */
bool corpus_load(struct corpus *corpus, const char *path, u32 limit, enum corpus_kind kind)
{
	struct input input;
	bool sound;

	*corpus = (struct corpus){};
	if (!input_open(&input, path, limit)) {
		sound = false;
	} else if (kind == CORPUS_CAPTURE || (kind == CORPUS_ANY && input_is_capture(&input))) {
		sound = capture_read(&input, add_packet, corpus);
	} else {
		size_t len;

		corpus->bytes = input_read_all(&input, &len);
		corpus_add(corpus, &(struct piece){ .len = len });
		sound = !input.failed;
	}
	if (input.refused) {
		corpus->count = 0;
		corpus->len = 0;
	}
	input_close(&input);
	return sound;
}

void corpus_release(struct corpus *corpus)
{
	free(corpus->bytes);
	free(corpus->pieces);
}
