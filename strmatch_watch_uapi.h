/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The generic netlink protocol for watches. docs/watches.md says what they are for. */
#ifndef _STRMATCH_WATCH_UAPI_H
#define _STRMATCH_WATCH_UAPI_H

/**
 * DOC: Watches
 *
 * Every request needs CAP_NET_ADMIN in the initial user namespace, or gets EPERM,
 * and works on the watches of its socket's network namespace. Looking up the family
 * loads strmatch_watch.ko, which stays while there is a watch or a monitor. Numbers
 * are in host order, ports too.
 *
 * A watch writes an &enum strmatch_watch_result into the bits of its MASK, shifted to
 * the lowest of them: into the packet's mark or, with HELLO, the connection's. It holds
 * each of its sets as a rule with --icase does, and counts as one of the set's RULES.
 * Watches run in the order in which they were added, and are listed in it.
 *
 * A refusal other than EPERM, ENOMEM or EINTR has an extended message that names its
 * cause. EINVAL or ERANGE is a malformed request, and E2BIG a limit.
 */

#define STRMATCH_WATCH_GENL_NAME	"strmatch_watch"
#define STRMATCH_WATCH_GENL_VERSION	1

/* A watch is named as a set is: see STRMATCH_MAX_NAME_LEN in strmatch_uapi.h. */

/* In one watch. */
#define STRMATCH_WATCH_MAX_SETS		60
#define STRMATCH_WATCH_MAX_RANGES	64

/* In one network namespace. */
#define STRMATCH_WATCH_MAX_WATCHES	64
#define STRMATCH_WATCH_MAX_MONITORS	16

/* To one monitor, in a second. */
#define STRMATCH_WATCH_MAX_EVENTS	1000

/**
 * enum strmatch_watch_cmd - the requests, with their attributes
 * @STRMATCH_WATCH_CMD_UNSPEC: unused
 * @STRMATCH_WATCH_CMD_ADD: NAME, [HELLO], PROTOCOL, PORTS, [IF_MARK, IF_MASK], MASK, SET...,
 *	[REPLACE]. If the very same watch exists, nothing changes and that is no error.
 *	EEXIST if it differs, unless REPLACE: then the new one takes its place between two
 *	packets, with counts of 0. It takes over the connections on its ports if MASK is the
 *	same and its sets begin with the old ones. For all others this is a DEL, also
 *	for those that begin during the request: they become UNREADABLE.
 *	ENOENT if a set is missing; NLMSGERR_ATTR_OFFS gives its attribute. EBUSY if another
 *	watch could write one of the same bits of the same mark: it has the same HELLO and
 *	PROTOCOL, and a port and a bit of MASK in common. Without HELLO that is allowed if
 *	no mark meets both IF_MARKs. EXDEV if the sender is in another namespace than its socket.
 * @STRMATCH_WATCH_CMD_DEL: NAME. ENOENT if there is no such watch. Its sets are free when
 *	this returns. Its bits in the marks of its connections become 0.
 * @STRMATCH_WATCH_CMD_LIST: with NLM_F_DUMP. Each watch is one LIST message: what ADD takes
 *	but REPLACE, then RESULTS and, with HELLO, UNREADABLE, DROPS, CONNECTIONS and BYTES.
 *	Ranges are sorted and joined. A message has NLM_F_DUMP_INTR if the watches have changed
 *	since the first. Receive into 32 KiB.
 * @STRMATCH_WATCH_CMD_MONITOR: [NAME]. Until it closes, this socket gets an EVENT for each
 *	connection that this watch judges, or any watch with HELLO. The watch need not exist
 *	yet. An EVENT can come before the ACK. EALREADY if the socket is a monitor.
 *	There is no multicast group, since anyone can join one before its family exists.
 * @STRMATCH_WATCH_CMD_EVENT: only sent by the kernel, with a sequence number of 0: NAME, RESULT,
 *	SOURCE, SOURCE_PORT, DESTINATION, DESTINATION_PORT, [MISSED]. With the result UNREADABLE
 *	it has a CAUSE, with any other a SERVER_NAME, and with that of a set its SET.
 */
enum strmatch_watch_cmd {
	STRMATCH_WATCH_CMD_UNSPEC,
	STRMATCH_WATCH_CMD_ADD,
	STRMATCH_WATCH_CMD_DEL,
	STRMATCH_WATCH_CMD_LIST,
	STRMATCH_WATCH_CMD_MONITOR,
	STRMATCH_WATCH_CMD_EVENT,
};

/**
 * enum strmatch_watch_attr - the attributes of a message
 * @STRMATCH_WATCH_A_UNSPEC: unused
 * @STRMATCH_WATCH_A_NAME: string with its NUL, the watch's name
 * @STRMATCH_WATCH_A_HELLO: flag, judge each connection by its ClientHello. Only for TCP.
 * @STRMATCH_WATCH_A_PROTOCOL: u8, IPPROTO_TCP or IPPROTO_UDP
 * @STRMATCH_WATCH_A_PORTS: one or more pairs of u16: the first and the last destination port
 *	of a range, before any NAT. Ranges may overlap, and come in any order.
 * @STRMATCH_WATCH_A_IF_MARK: u32, watch only packets whose mark is this under IF_MASK. With
 *	HELLO the SYN must have it: a connection that is chosen later is UNREADABLE. It has no
 *	bit outside IF_MASK.
 * @STRMATCH_WATCH_A_IF_MASK: u32, not 0. Both or neither must be given.
 * @STRMATCH_WATCH_A_MASK: u32, adjacent bits, enough to hold the last set's number
 * @STRMATCH_WATCH_A_SET: string with its NUL, a set's name; repeated, each set once
 * @STRMATCH_WATCH_A_REPLACE: flag, see ADD
 * @STRMATCH_WATCH_A_RESULTS: an array of u64, like the next two aligned to four bytes only:
 *	how often each result was given, up to the last set's. They count packets or, with
 *	HELLO, connections: each once as WAITING if its start was seen, and once when judged.
 * @STRMATCH_WATCH_A_UNREADABLE: an array of u64, the connections for each
 *	&enum strmatch_watch_cause. It and the next may grow longer.
 * @STRMATCH_WATCH_A_DROPS: an array of u64, the packets for each &enum strmatch_watch_drop
 * @STRMATCH_WATCH_A_CONNECTIONS: u32, how many the namespace's watches together are following now
 * @STRMATCH_WATCH_A_BYTES: u32, what those count towards the limit on memory
 * @STRMATCH_WATCH_A_RESULT: u32, an &enum strmatch_watch_result, not shifted
 * @STRMATCH_WATCH_A_CAUSE: u32, an &enum strmatch_watch_cause
 * @STRMATCH_WATCH_A_SERVER_NAME: 1 to 254 bytes with no NUL added, as the client chose them
 * @STRMATCH_WATCH_A_SOURCE: the client's address, in 4 or 16 bytes
 * @STRMATCH_WATCH_A_SOURCE_PORT: u16
 * @STRMATCH_WATCH_A_DESTINATION: the address that it sent to, before any NAT
 * @STRMATCH_WATCH_A_DESTINATION_PORT: u16
 * @STRMATCH_WATCH_A_MISSED: u32, the events left out since the last one, for their rate or
 *	because the socket was full
 * @__STRMATCH_WATCH_A_COUNT: internal
 */
enum strmatch_watch_attr {
	STRMATCH_WATCH_A_UNSPEC,
	STRMATCH_WATCH_A_NAME,
	STRMATCH_WATCH_A_HELLO,
	STRMATCH_WATCH_A_PROTOCOL,
	STRMATCH_WATCH_A_PORTS,
	STRMATCH_WATCH_A_IF_MARK,
	STRMATCH_WATCH_A_IF_MASK,
	STRMATCH_WATCH_A_MASK,
	STRMATCH_WATCH_A_SET,
	STRMATCH_WATCH_A_REPLACE,
	STRMATCH_WATCH_A_RESULTS,
	STRMATCH_WATCH_A_UNREADABLE,
	STRMATCH_WATCH_A_DROPS,
	STRMATCH_WATCH_A_CONNECTIONS,
	STRMATCH_WATCH_A_BYTES,
	STRMATCH_WATCH_A_RESULT,
	STRMATCH_WATCH_A_CAUSE,
	STRMATCH_WATCH_A_SERVER_NAME,
	STRMATCH_WATCH_A_SOURCE,
	STRMATCH_WATCH_A_SOURCE_PORT,
	STRMATCH_WATCH_A_DESTINATION,
	STRMATCH_WATCH_A_DESTINATION_PORT,
	STRMATCH_WATCH_A_MISSED,
	__STRMATCH_WATCH_A_COUNT
};

#define STRMATCH_WATCH_A_MAX	(__STRMATCH_WATCH_A_COUNT - 1)

/**
 * enum strmatch_watch_result - the number in the mask's bits
 * @STRMATCH_WATCH_NONE: no set matched the packet; with HELLO, the connection is not watched
 * @STRMATCH_WATCH_WAITING: for the hello. This and the next two need HELLO.
 * @STRMATCH_WATCH_UNREADABLE: the connection cannot be judged
 * @STRMATCH_WATCH_UNLISTED: no set lists its name
 * @STRMATCH_WATCH_FIRST_SET: the first set matched. The others follow; the earliest counts.
 */
enum strmatch_watch_result {
	STRMATCH_WATCH_NONE,
	STRMATCH_WATCH_WAITING,
	STRMATCH_WATCH_UNREADABLE,
	STRMATCH_WATCH_UNLISTED,
	STRMATCH_WATCH_FIRST_SET,
};

/**
 * enum strmatch_watch_cause - why a connection is unreadable
 * @STRMATCH_WATCH_NOT_TLS: it does not begin with a handshake record and a ClientHello
 * @STRMATCH_WATCH_MALFORMED: the hello or its records break the rules of TLS
 * @STRMATCH_WATCH_NO_NAME: the hello has no server name
 * @STRMATCH_WATCH_BAD_NAME: the name is no host name, or there are two
 * @STRMATCH_WATCH_TOO_LONG: the hello has over 16 KiB, or with its records' headers over 32 KiB
 * @STRMATCH_WATCH_NO_ROOM: a limit on memory was reached, or there was none
 * @STRMATCH_WATCH_NO_START: the connection's start was not seen
 * @STRMATCH_WATCH_UNFINISHED: the time ran out, or the connection ended, within the hello
 * @__STRMATCH_WATCH_CAUSES: internal
 */
enum strmatch_watch_cause {
	STRMATCH_WATCH_NOT_TLS,
	STRMATCH_WATCH_MALFORMED,
	STRMATCH_WATCH_NO_NAME,
	STRMATCH_WATCH_BAD_NAME,
	STRMATCH_WATCH_TOO_LONG,
	STRMATCH_WATCH_NO_ROOM,
	STRMATCH_WATCH_NO_START,
	STRMATCH_WATCH_UNFINISHED,
	__STRMATCH_WATCH_CAUSES
};

/**
 * enum strmatch_watch_drop - why a watch dropped a segment. An honest sender repeats it.
 * @STRMATCH_WATCH_DROP_SYN_DATA: data on a SYN (TCP Fast Open). The SYN passes without it.
 * @STRMATCH_WATCH_DROP_EARLY: data before the server has answered the SYN
 * @STRMATCH_WATCH_DROP_BAD_ACK: it acknowledges nothing that the server sent
 * @STRMATCH_WATCH_DROP_URGENT: it has URG
 * @STRMATCH_WATCH_DROP_BEFORE: it has data before the connection's first byte
 * @STRMATCH_WATCH_DROP_GAP: bytes before it are missing
 * @STRMATCH_WATCH_DROP_DIFFERS: it repeats bytes, but not the same
 * @STRMATCH_WATCH_DROP_NO_BYTES: its payload could not be read, as for want of memory
 * @STRMATCH_WATCH_DROP_HANDSHAKE: a SYN or SYN-ACK that comes too late, or is for no connection;
 *	data after the connection's end; or a reset that conntrack does not take for its end
 * @STRMATCH_WATCH_DROP_EXPIRED: the hello was judged, but the server did not acknowledge it
 *	in time, so a repeat can no longer be compared
 * @__STRMATCH_WATCH_DROPS: internal
 */
enum strmatch_watch_drop {
	STRMATCH_WATCH_DROP_SYN_DATA,
	STRMATCH_WATCH_DROP_EARLY,
	STRMATCH_WATCH_DROP_BAD_ACK,
	STRMATCH_WATCH_DROP_URGENT,
	STRMATCH_WATCH_DROP_BEFORE,
	STRMATCH_WATCH_DROP_GAP,
	STRMATCH_WATCH_DROP_DIFFERS,
	STRMATCH_WATCH_DROP_NO_BYTES,
	STRMATCH_WATCH_DROP_HANDSHAKE,
	STRMATCH_WATCH_DROP_EXPIRED,
	__STRMATCH_WATCH_DROPS
};

#endif /* _STRMATCH_WATCH_UAPI_H */
