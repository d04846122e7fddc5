// SPDX-License-Identifier: GPL-2.0
/*
 * Reads the user's files for the demo, as the command reads them.
 *
 *   demo-read packets FILE	each packet after a struct record
 *   demo-read rules FILE	see print_rules()
 *   demo-read sets FILE	the saved sets
 */
#include <linux/if_ether.h>

#include "rules.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/sets/saved.h"

/* In this machine's byte order. A sender of all zeros is none. */
struct record {
	u32 len;
	u8 sender[ETH_ALEN];
} __packed;

static bool print_packet(const struct packet *packet, u64 number, void *arg)
{
	struct record record = { .len = packet->len };

	if (packet->sender)
		memcpy(record.sender, packet->sender, ETH_ALEN);
	return fwrite(&record, sizeof(record), 1, stdout) &&
	       fwrite(packet->data, packet->len, 1, stdout);
}

static bool print_packets(const char *path)
{
	struct input input;
	u64 not_ip = 0;
	bool sound;

	sound = input_open(&input, path, INPUT_UNLIMITED) &&
		capture_read_counting(&input, print_packet, NULL, &not_ip);
	if (sound && not_ip)
		complain_later("%s: %llu packet%s left out: not IP", input.name, not_ip,
			       plural(not_ip));
	input_close(&input);
	return sound;
}

static bool print_sets(const char *path)
{
	struct saved_sets saved = {};
	bool sound = saved_read(&saved, path);

	if (sound)
		saved_write(&saved, stdout);
	saved_release(&saved);
	return sound;
}

int main(int argc, char **argv)
{
	const char *what = argc == 3 ? argv[1] : "";
	bool sound = false;

	if (!strcmp(what, "packets"))
		sound = print_packets(argv[2]);
	else if (!strcmp(what, "rules"))
		sound = print_rules(argv[2]);
	else if (!strcmp(what, "sets"))
		sound = print_sets(argv[2]);
	else
		complain("usage: demo-read packets|rules|sets FILE");
	flush_complaints();
	return sound && !fflush(stdout) && !ferror(stdout) ? EXIT_SUCCESS : STATUS_ERROR;
}
