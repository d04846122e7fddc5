/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The generic netlink protocol for named sets. docs/netlink.md has an example and the reasons. */
#ifndef _STRMATCH_UAPI_H
#define _STRMATCH_UAPI_H

/**
 * DOC: Sets, entries and changes
 *
 * Every request needs CAP_NET_ADMIN in the initial user namespace, or gets EPERM,
 * and works on the sets of its socket's network namespace. Looking up the family
 * loads the module. Numbers are in host order. Nests carry NLA_F_NESTED.
 *
 * A set is a list of entries, in the order of their arrival. An entry is what a
 * user typed: the patterns that it stands for, and a kind and a label that the
 * kernel only stores. Two entries are the same if they have the same patterns in
 * the same order, whatever their kinds and labels. A set holds an entry once: the
 * first stays, with its label and its count.
 *
 * In place of patterns an entry can have a host name, which is looked up in a field
 * of the packet. It counts as one pattern, of no bytes, towards the limits. Before names,
 * the family's CTRL_ATTR_MAXATTR was below STRMATCH_A_WITH_HOSTS, and clients sent a
 * name as the patterns that docs/netlink.md lists. A name is the same entry as those
 * patterns, and a client that does not ask for names is shown them in its place.
 *
 * A change is sent in parts, each a LOAD, ADD or DEL message, numbered from 0,
 * and a COMMIT with the next number. Parts in a row with the same command and name
 * form a step. A change may have steps for many sets, but one for each. The commit
 * applies all steps to the sets as they are by then, or none if it fails. Commits
 * wait for each other, so two writers lose nothing.
 *
 * A change belongs to its socket. It is dropped when the socket closes or sends a
 * new part 0. A part that was refused leaves a gap in the numbers, so a sender that
 * does not wait for each ACK still cannot commit half a change.
 *
 * A refusal other than EPERM, EINTR, that of a dump or netlink's own ENOMEM has an
 * extended message that names its cause. EINVAL or ERANGE is a malformed request,
 * E2BIG a limit, EPROTO a part or commit out of turn.
 *
 * Memory is charged to the sender's memory cgroup; ENOMEM if that is full. The sets
 * and changes of a namespace together may hold as many MiB as the module's parameter
 * set_memory_mib says; E2BIG beyond that. LIST and DESTROY work at that limit too.
 */

#define STRMATCH_GENL_NAME		"strmatch"
#define STRMATCH_GENL_VERSION		1

/* A name has ASCII letters, digits, '_', '.' and, but not first, '-'. Case matters. */
#define STRMATCH_MAX_NAME_LEN		31

/* In one entry. */
#define STRMATCH_MAX_PATTERN_LEN	255
#define STRMATCH_MAX_ENTRY_PATTERNS	16
#define STRMATCH_MAX_LABEL_LEN		1024
#define STRMATCH_MAX_HOST_LEN		253

/* In one set, and in one step, where repeated entries count too. */
#define STRMATCH_MAX_PATTERNS		2097152
#define STRMATCH_MAX_PATTERN_MIB	64
#define STRMATCH_MAX_LABEL_MIB		256

/* In one network namespace, and in one change. */
#define STRMATCH_MAX_SETS		65536

/* Begun and not yet committed, in one network namespace. */
#define STRMATCH_MAX_CHANGES		1024

/**
 * enum strmatch_cmd - the requests, with their attributes
 * @STRMATCH_CMD_UNSPEC: unused
 * @STRMATCH_CMD_LOAD: PART, NAME, [COUNTERS], ENTRY...: create the set or replace
 *	it, with counts of 0. COUNTERS is read from the step's first part. A part may
 *	have no entries, and may be as long as the socket's send buffer allows.
 * @STRMATCH_CMD_ADD: PART, NAME, ENTRY...: append the entries that the set lacks.
 *	The others keep their counts.
 * @STRMATCH_CMD_DEL: PART, NAME, ENTRY...: remove those that it has, likewise.
 * @STRMATCH_CMD_COMMIT: PART. Returns when no packet sees the old sets any more.
 *	The reply, which comes before the ACK, has APPLIED, SKIPPED and, unless that
 *	is 0, FIRST_SKIPPED. ENOENT if an ADD or DEL names no set.
 * @STRMATCH_CMD_DESTROY: NAME. Acts at once, outside any change. ENOENT if there is
 *	no such set, EBUSY if a rule names it. nf_tables lets go of a deleted rule
 *	a moment after iptables returns, so try again for a second on EBUSY.
 * @STRMATCH_CMD_LIST: [NAME], [WITH_ENTRIES], [WITH_HOSTS], with NLM_F_DUMP: that set
 *	(or ENOENT), or all in strcmp() order, as they were at one moment; only the
 *	counts move. Each set is one LIST message: NAME, [COUNTERS], ENTRIES, PATTERNS,
 *	MEMORY, RULES and, with WITH_HOSTS, HOSTS and EXCEPTIONS. With WITH_ENTRIES, its
 *	ENTRIES messages follow; but without WITH_HOSTS that is EOPNOTSUPP if no
 *	patterns stand for one of its names. Receive into 32 KiB.
 * @STRMATCH_CMD_ENTRIES: ENTRY...: only sent by the kernel, see LIST
 */
enum strmatch_cmd {
	STRMATCH_CMD_UNSPEC,
	STRMATCH_CMD_LOAD,
	STRMATCH_CMD_ADD,
	STRMATCH_CMD_DEL,
	STRMATCH_CMD_COMMIT,
	STRMATCH_CMD_DESTROY,
	STRMATCH_CMD_LIST,
	STRMATCH_CMD_ENTRIES,
};

/**
 * enum strmatch_attr - the attributes of a message
 * @STRMATCH_A_UNSPEC: unused
 * @STRMATCH_A_PAD: aligns a u64 in a reply; skip it
 * @STRMATCH_A_NAME: string with its NUL, the set's name
 * @STRMATCH_A_PART: u32, how many parts of this change came before
 * @STRMATCH_A_COUNTERS: flag, the set counts the searches that end at each entry
 * @STRMATCH_A_ENTRY: nest of &enum strmatch_entry_attr, repeated
 * @STRMATCH_A_WITH_ENTRIES: flag, list the entries too
 * @STRMATCH_A_ENTRIES: u32, the number of entries
 * @STRMATCH_A_PATTERNS: u32, the number of their patterns
 * @STRMATCH_A_MEMORY: u64, the bytes held by entries, counts, the table of names and
 *	matchers. Patterns have a matcher for each case mode that a rule has used since
 *	the set last changed.
 * @STRMATCH_A_RULES: u32, the number of rules that name the set
 * @STRMATCH_A_APPLIED: u64, the entries of the change that were stored or removed
 * @STRMATCH_A_SKIPPED: u64, the rest: there already, or for DEL not there
 * @STRMATCH_A_FIRST_SKIPPED: u64, how many entries were sent before the first of those
 * @STRMATCH_A_WITH_HOSTS: flag, list host names as such, each as one of PATTERNS
 * @STRMATCH_A_HOSTS: u32, how many of the entries are host names
 * @STRMATCH_A_EXCEPTIONS: u32, and how many of those are exceptions
 * @__STRMATCH_A_COUNT: internal
 */
enum strmatch_attr {
	STRMATCH_A_UNSPEC,
	STRMATCH_A_PAD,
	STRMATCH_A_NAME,
	STRMATCH_A_PART,
	STRMATCH_A_COUNTERS,
	STRMATCH_A_ENTRY,
	STRMATCH_A_WITH_ENTRIES,
	STRMATCH_A_ENTRIES,
	STRMATCH_A_PATTERNS,
	STRMATCH_A_MEMORY,
	STRMATCH_A_RULES,
	STRMATCH_A_APPLIED,
	STRMATCH_A_SKIPPED,
	STRMATCH_A_FIRST_SKIPPED,
	STRMATCH_A_WITH_HOSTS,
	STRMATCH_A_HOSTS,
	STRMATCH_A_EXCEPTIONS,
	__STRMATCH_A_COUNT
};

#define STRMATCH_A_MAX	(__STRMATCH_A_COUNT - 1)

/**
 * enum strmatch_entry_attr - the attributes of an entry
 * @STRMATCH_ENTRY_A_UNSPEC: unused
 * @STRMATCH_ENTRY_A_PAD: aligns a u64 in a reply; skip it
 * @STRMATCH_ENTRY_A_PATTERN: bytes, at least one; repeated, at least once unless
 *	there is a HOST
 * @STRMATCH_ENTRY_A_KIND: u8 of the sender's choice; 0 if left out. Always listed.
 * @STRMATCH_ENTRY_A_LABEL: any bytes, with no NUL added; may be left out. An empty
 *	one is not listed.
 * @STRMATCH_ENTRY_A_HITS: u64, only listed, and only for a set with COUNTERS: the
 *	searches that ended at a pattern of this entry, within the rule's window.
 *	Of several that end at one byte the longest counts, and of equals the first.
 * @STRMATCH_ENTRY_A_HOST: a host name with no NUL and no final dot. Its labels have 1
 *	to 63 lower-case ASCII letters, digits, '-' and '_'. Needs FIELD and FLAGS,
 *	and excludes PATTERN.
 * @STRMATCH_ENTRY_A_FIELD: u8, an &enum strmatch_field
 * @STRMATCH_ENTRY_A_FLAGS: u8, of &enum strmatch_host_flags
 * @__STRMATCH_ENTRY_A_COUNT: internal
 */
enum strmatch_entry_attr {
	STRMATCH_ENTRY_A_UNSPEC,
	STRMATCH_ENTRY_A_PAD,
	STRMATCH_ENTRY_A_PATTERN,
	STRMATCH_ENTRY_A_KIND,
	STRMATCH_ENTRY_A_LABEL,
	STRMATCH_ENTRY_A_HITS,
	STRMATCH_ENTRY_A_HOST,
	STRMATCH_ENTRY_A_FIELD,
	STRMATCH_ENTRY_A_FLAGS,
	__STRMATCH_ENTRY_A_COUNT
};

#define STRMATCH_ENTRY_A_MAX	(__STRMATCH_ENTRY_A_COUNT - 1)

/**
 * enum strmatch_field - where a host name is looked for
 * @STRMATCH_FIELD_DNS: in labels that end in a zero
 * @STRMATCH_FIELD_TLS: after two zeros and its length, as a server name is sent
 * @STRMATCH_FIELD_HTTP: in a line that starts with "Host:"
 */
enum strmatch_field {
	STRMATCH_FIELD_DNS = 1,
	STRMATCH_FIELD_TLS,
	STRMATCH_FIELD_HTTP,
};

/**
 * enum strmatch_host_flags - what a host name covers: SELF, BELOW or both
 * @STRMATCH_HOST_SELF: the name itself
 * @STRMATCH_HOST_BELOW: the names under it
 * @STRMATCH_HOST_EXCEPT: what it covers does not match
 *
 * Of the entries that cover a field's name the longest decides, and of equals an exception.
 */
enum strmatch_host_flags {
	STRMATCH_HOST_SELF = 1,
	STRMATCH_HOST_BELOW = 2,
	STRMATCH_HOST_EXCEPT = 4,
};

#endif /* _STRMATCH_UAPI_H */
