// SPDX-License-Identifier: GPL-2.0
/* The reader of saved sets: any file is safe, and what it takes can be saved again. */
#include "saved_round_trip.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const char *error;
	char *text = text_decode(data, size, &error);
	struct saved_sets saved = {};

	silence_messages();
	if (text)
		saved_parse(&saved, "saved", text);
	check_round_trip(&saved);
	saved_release(&saved);
	free(text);
	return 0;
}
