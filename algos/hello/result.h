/* SPDX-License-Identifier: GPL-2.0 */
/* What a segment means for a connection whose ClientHello is awaited. */
#ifndef _STRMATCH_HELLO_RESULT_H
#define _STRMATCH_HELLO_RESULT_H

#include <linux/types.h>

enum sm_hello_result {
	/* The segment may pass, once the mark says so: */
	SM_HELLO_PASS,		/* nothing new */
	SM_HELLO_WAITING,	/* a connection begins, and any earlier verdict is void */
	SM_HELLO_NAMED,		/* the hello is whole */

	/* The same, and the connection is unreadable: */
	SM_HELLO_NOT_TLS,	/* it does not begin with a handshake record and a ClientHello */
	SM_HELLO_MALFORMED,
	SM_HELLO_NO_NAME,
	SM_HELLO_BAD_NAME,	/* the name is no host name, or there are two */
	SM_HELLO_TOO_LONG,
	SM_HELLO_NO_ROOM,
	SM_HELLO_NO_START,	/* for the caller: the SYN was not seen */
	SM_HELLO_UNFINISHED,	/* for the caller: it gave up before the connection was settled */

	/* The segment must be dropped: */
	SM_HELLO_DROP_SYN_DATA,	/* or cut down to its header, and then given again */
	SM_HELLO_DROP_EARLY,	/* the server has not answered the SYN */
	SM_HELLO_DROP_BAD_ACK,	/* it acknowledges nothing that the server sent */
	SM_HELLO_DROP_URGENT,
	SM_HELLO_DROP_BEFORE,	/* it has data before the first byte */
	SM_HELLO_DROP_GAP,
	SM_HELLO_DROP_DIFFERS,	/* it repeats bytes, but not the same */
	SM_HELLO_DROP_NO_BYTES,	/* its payload could not be fetched */
	SM_HELLO_DROP_HANDSHAKE, /* for the caller: a SYN or SYN-ACK that it cannot follow */
	SM_HELLO_DROP_EXPIRED,	/* for the caller: it repeats bytes whose copy is gone */

	SM_HELLO_RESULTS
};

static inline bool sm_hello_is_drop(enum sm_hello_result result)
{
	return result >= SM_HELLO_DROP_SYN_DATA;
}

static inline bool sm_hello_is_unreadable(enum sm_hello_result result)
{
	return result >= SM_HELLO_NOT_TLS && !sm_hello_is_drop(result);
}

#endif /* _STRMATCH_HELLO_RESULT_H */
