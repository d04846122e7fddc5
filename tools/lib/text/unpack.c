// SPDX-License-Identifier: GPL-2.0
/*
 * Unpacks a stream with each format's own library. libarchive has one interface
 * for all, but 3.6 does not verify gzip's checksum, and holds a live pipe's data
 * back until it has a full buffer.
 */
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "tools/lib/memory.h"
#include "unpack.h"

#define BUFFER_SIZE	SZ_64K
#define GZIP_WRAPPER	16		/* added to zlib's window bits */
/* Twice what "xz -9" needs. libzstd has such a limit by itself. */
#define XZ_MEMORY_MAX	(130 * MIB)

enum step {
	STEP_MORE,
	STEP_END,
	STEP_DAMAGED,
	STEP_TOO_WIDE,
};

struct span {
	u8 *at;
	size_t len;
};

union decoder {
	z_stream gzip;
	ZSTD_DStream *zstd;
	lzma_stream xz;
	bz_stream bzip2;
};

/* @step moves both spans past what it has used. @start fails only for lack of memory. */
struct codec {
	const char *name;
	bool (*start)(union decoder *decoder);
	enum step (*step)(union decoder *decoder, struct span *in, struct span *out);
	void (*end)(union decoder *decoder);
};

struct unpacker {
	const struct codec *codec;
	union decoder decoder;
	bool in_stream;
	packed_source source;
	void *arg;
	char *error;
	struct span in;
	u8 buffer[BUFFER_SIZE];
};

static void leave(struct span *span, size_t len)
{
	span->at += span->len - len;
	span->len = len;
}

static bool gzip_start(union decoder *decoder)
{
	return inflateInit2(&decoder->gzip, MAX_WBITS + GZIP_WRAPPER) == Z_OK;
}

static enum step gzip_step(union decoder *decoder, struct span *in, struct span *out)
{
	z_stream *gzip = &decoder->gzip;
	int result;

	gzip->next_in = in->at;
	gzip->avail_in = in->len;
	gzip->next_out = out->at;
	gzip->avail_out = out->len;
	result = inflate(gzip, Z_NO_FLUSH);
	leave(in, gzip->avail_in);
	leave(out, gzip->avail_out);
	if (result == Z_STREAM_END)
		return STEP_END;
	return result == Z_OK || result == Z_BUF_ERROR ? STEP_MORE : STEP_DAMAGED;
}

static void gzip_end(union decoder *decoder)
{
	inflateEnd(&decoder->gzip);
}

static bool zstd_start(union decoder *decoder)
{
	decoder->zstd = ZSTD_createDStream();
	return decoder->zstd;
}

static enum step zstd_step(union decoder *decoder, struct span *in, struct span *out)
{
	ZSTD_outBuffer to = { out->at, out->len };
	ZSTD_inBuffer from = { in->at, in->len };
	size_t result = ZSTD_decompressStream(decoder->zstd, &to, &from);

	leave(in, from.size - from.pos);
	leave(out, to.size - to.pos);
	if (ZSTD_getErrorCode(result) == ZSTD_error_frameParameter_windowTooLarge)
		return STEP_TOO_WIDE;
	if (ZSTD_isError(result))
		return STEP_DAMAGED;
	return result ? STEP_MORE : STEP_END;
}

static void zstd_end(union decoder *decoder)
{
	ZSTD_freeDStream(decoder->zstd);
}

static bool xz_start(union decoder *decoder)
{
	return lzma_stream_decoder(&decoder->xz, XZ_MEMORY_MAX, 0) == LZMA_OK;
}

static enum step xz_step(union decoder *decoder, struct span *in, struct span *out)
{
	lzma_stream *xz = &decoder->xz;
	lzma_ret result;

	xz->next_in = in->at;
	xz->avail_in = in->len;
	xz->next_out = out->at;
	xz->avail_out = out->len;
	result = lzma_code(xz, LZMA_RUN);
	leave(in, xz->avail_in);
	leave(out, xz->avail_out);
	if (result == LZMA_STREAM_END)
		return STEP_END;
	if (result == LZMA_MEMLIMIT_ERROR || result == LZMA_MEM_ERROR)
		return STEP_TOO_WIDE;
	return result == LZMA_OK || result == LZMA_BUF_ERROR ? STEP_MORE : STEP_DAMAGED;
}

static void xz_end(union decoder *decoder)
{
	lzma_end(&decoder->xz);
}

static bool bzip2_start(union decoder *decoder)
{
	return BZ2_bzDecompressInit(&decoder->bzip2, 0, 0) == BZ_OK;
}

static enum step bzip2_step(union decoder *decoder, struct span *in, struct span *out)
{
	bz_stream *bzip2 = &decoder->bzip2;
	int result;

	bzip2->next_in = (char *)in->at;
	bzip2->avail_in = in->len;
	bzip2->next_out = (char *)out->at;
	bzip2->avail_out = out->len;
	result = BZ2_bzDecompress(bzip2);
	leave(in, bzip2->avail_in);
	leave(out, bzip2->avail_out);
	if (result == BZ_STREAM_END)
		return STEP_END;
	return result == BZ_OK ? STEP_MORE : STEP_DAMAGED;
}

static void bzip2_end(union decoder *decoder)
{
	BZ2_bzDecompressEnd(&decoder->bzip2);
}

const struct codec gzip_codec = { "gzip", gzip_start, gzip_step, gzip_end };
const struct codec zstd_codec = { "zstd", zstd_start, zstd_step, zstd_end };
const struct codec xz_codec = { "xz", xz_start, xz_step, xz_end };
const struct codec bzip2_codec = { "bzip2", bzip2_start, bzip2_step, bzip2_end };

/* The stream starts with the few bytes at @first, which were read ahead. */
struct unpacker *unpacker_open(const struct codec *codec, const u8 *first, size_t len,
			       packed_source source, void *arg)
{
	struct unpacker *unpacker = must(calloc(1, sizeof(*unpacker)));

	unpacker->codec = codec;
	unpacker->source = source;
	unpacker->arg = arg;
	unpacker->in = (struct span){ memcpy(unpacker->buffer, first, len), len };
	return unpacker;
}

/* Packed files may be joined with cat, and padded with zeros. */
static bool enter_stream(struct unpacker *unpacker)
{
	struct span *in = &unpacker->in;

	if (unpacker->in_stream)
		return true;
	while (in->len && !*in->at)
		leave(in, in->len - 1);
	if (!in->len)
		return false;
	memset(&unpacker->decoder, 0, sizeof(unpacker->decoder));
	must(unpacker->codec->start(&unpacker->decoder) ? unpacker : NULL);
	unpacker->in_stream = true;
	return true;
}

static void decode(struct unpacker *unpacker, struct span *out)
{
	const struct codec *codec = unpacker->codec;

	switch (codec->step(&unpacker->decoder, &unpacker->in, out)) {
	case STEP_MORE:
		break;
	case STEP_END:
		codec->end(&unpacker->decoder);
		unpacker->in_stream = false;
		break;
	case STEP_DAMAGED:
		unpacker->error = format_text("damaged %s data", codec->name);
		break;
	case STEP_TOO_WIDE:
		unpacker->error = format_text("%s data that needs over 128 MiB to unpack; pipe it through %s -dc",
					      codec->name, codec->name);
		break;
	}
}

/*
 * As read(). All that precedes any damage is handed out before the -1, whose
 * cause is unpacker_error(), or NULL if the source failed.
 */
ssize_t unpacker_read(struct unpacker *unpacker, void *buffer, size_t size)
{
	size_t room = min_t(size_t, size, INT_MAX);
	struct span out = { buffer, room };

	while (!unpacker->error) {
		ssize_t got;

		if (enter_stream(unpacker))
			decode(unpacker, &out);
		if (out.len < room || !room)
			return room - out.len;
		if (unpacker->in.len || unpacker->error)
			continue;

		got = unpacker->source(unpacker->arg, unpacker->buffer, BUFFER_SIZE);
		if (got < 0 || (!got && !unpacker->in_stream))
			return got;
		if (!got)
			unpacker->error = format_text("cut-off %s data", unpacker->codec->name);
		unpacker->in = (struct span){ unpacker->buffer, got };
	}
	return -1;
}

const char *unpacker_error(const struct unpacker *unpacker)
{
	return unpacker->error;
}

void unpacker_close(struct unpacker *unpacker)
{
	if (!unpacker)
		return;
	if (unpacker->in_stream)
		unpacker->codec->end(&unpacker->decoder);
	free(unpacker->error);
	free(unpacker);
}
