/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_HELLOS_H
#define LIB_HELLOS_H

#include "algos/hello/hello.h"
#include "tcp.h"

/**
 * struct found_hello - what became of a TCP connection that carried data
 * @ends: from its client to its server. For %SM_HELLO_NO_START they may be the other way round.
 * @number: that of the packet which decided, or else of its last one with data
 * @result: %SM_HELLO_NAMED, or a cause for which it is unreadable
 * @name: for %SM_HELLO_NAMED
 */
struct found_hello {
	struct tcp_ends ends;
	u64 number;
	enum sm_hello_result result;
	struct sm_hello_name name;
};

/* Gets each connection once; false stops. */
typedef bool (*hello_visitor)(const struct found_hello *found, void *arg);

struct hellos;

/*
 * Pass hellos_add() and what hellos_begin() returns to capture_read(). hellos_end() hands over
 * the connections that are still undecided, and frees all.
 */
struct hellos *hellos_begin(hello_visitor visit, void *arg);
bool hellos_add(const struct packet *packet, u64 number, void *hellos);
void hellos_end(struct hellos *hellos);

#endif /* LIB_HELLOS_H */
