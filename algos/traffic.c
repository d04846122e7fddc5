// SPDX-License-Identifier: GPL-2.0
/* What packets are like, so that a filter can look for what is rare in them. */
#include <linux/string.h>

#include "traffic.h"

/*
 * Bytes that are common in packets, the commonest first: padding and small
 * numbers in binary headers, then the letters and punctuation of text
 * protocols. Encrypted data has all bytes alike, so it does not change the order.
 */
static const u8 common_bytes[] =
	"\0 eta0oinsr1c\x01.l2\r\n/pmd\xff-:hu3g54=f\x02" "68\x03,b97w\x04;v\x06\x08\x10\x80\x40"
	"y\"\x05x_kTACE&S%\x0c<>\xc0MPDGHIFLNRBOzjq()U\t";

/* 0 for a rare byte, and up to about 100. */
unsigned int sm_commonness(u8 byte)
{
	const u8 *at = memchr(common_bytes, byte, sizeof(common_bytes) - 1);

	return at ? sizeof(common_bytes) - (at - common_bytes) : 0;
}

/*
 * A byte's share of all traffic, in parts of %SM_ALL_BYTES. Half is taken to be
 * encrypted. In the rest a byte's share falls with its rank, as Zipf's law has it.
 */
unsigned int sm_byte_share(u8 byte)
{
	unsigned int commonness = sm_commonness(byte);

	return 16 + (commonness ? 1700 / (sizeof(common_bytes) - commonness + 9) : 0);
}
