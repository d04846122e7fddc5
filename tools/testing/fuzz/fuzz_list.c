// SPDX-License-Identifier: GPL-2.0
/* The list readers: any file is safe as any kind, and what they take can be saved. */
#include "saved_round_trip.h"
#include "tools/lib/list/list_file.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const char *error;
	char *text = text_decode(data, size, &error);
	struct saved_sets saved = {};
	enum list_kind kind;

	silence_messages();
	for (kind = 0; text && kind < KIND_END; kind++) {
		struct list_options options = { .kind = kind, .lookalike = LOOKALIKE_WARN };

		list_parse(&saved_add(&saved, kind_name(kind))->list, text, NULL, &options);
	}
	check_round_trip(&saved);
	saved_release(&saved);
	free(text);
	return 0;
}
