// SPDX-License-Identifier: GPL-2.0
/* The reassembly: an honest client gets through, and a hostile one gains nothing. */
#include "hello_rig.h"

#define SYN_ACK	(SM_TCP_SYN | SM_TCP_ACK)

static enum sm_hello_result send_all(struct rig *rig, u8 flags)
{
	return send_part(&rig->path, rig->stream, 0, rig->len, flags);
}

/* The same hello, but for the last letter of its name. */
static enum sm_hello_result send_other(struct rig *rig)
{
	enum sm_hello_result result;

	rig->stream[rig->len - 1] ^= 1;
	result = send_all(rig, 0);
	rig->stream[rig->len - 1] ^= 1;
	return result;
}

/* One byte, under numbers that are off by so much. */
static enum sm_hello_result send_at(struct route *p, u32 seq, u32 ack)
{
	return client_sends(p, p->wire.first + seq, p->server_first + ack, "\x16", 1, SM_TCP_ACK);
}

static void cut_at_every_byte(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;
	u32 cut;

	put_in_records(rig, 100);
	for (cut = 1; cut < rig->len; cut++) {
		/* The numbers wrap at the cut, or change their sign there. */
		path_connect(p, (cut << 31) - cut);
		KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, cut, rig->len, 0),
				SM_HELLO_DROP_GAP);
		KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, 0, cut, 0), SM_HELLO_PASS);
		server_answers(p, 0);
		KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, cut, rig->len, 0), SM_HELLO_NAMED);
		KUNIT_ASSERT_TRUE(test, is_host(&p->name) && p->followed);
		server_answers(p, 0);
		KUNIT_ASSERT_TRUE(test, !p->followed && !p->charged);
	}
}

/* Each byte is fetched once, and the walk never falls back by more than a record's header. */
static void one_byte_a_segment(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;
	u32 at;

	make_hello(rig, BY_SPEED(2500, SM_HELLO_MAX), 700);
	for (at = 1; at < rig->len; at++) {
		KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, at - 1, at, 0), SM_HELLO_PASS);
		KUNIT_ASSERT_LT(test, at - p->hello.records.end, SM_RECORD_HEAD_LEN);
		KUNIT_ASSERT_LE(test, p->charged, max_t(int, 2 * at, SM_HELLO_MIN_KEPT));
	}
	KUNIT_EXPECT_EQ(test, send_part(p, rig->stream, at - 1, at, 0), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, p->fetched, rig->len);
}

static void repeats_must_be_the_same(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;
	u32 at;

	make_hello(rig, 400, ONE_RECORD);
	KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, 0, 300, EXPIRES), SM_HELLO_PASS);
	for (at = 0; at < 300; at++) {
		rig->stream[at] ^= 1;
		KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, at / 2, rig->len, 0),
				SM_HELLO_DROP_DIFFERS);
		rig->stream[at] ^= 1;
	}
	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_NAMED);
}

static void guarded_until_the_server_has_it_all(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;

	KUNIT_ASSERT_EQ(test, send_all(rig, EXPIRES), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, send_other(rig), SM_HELLO_DROP_DIFFERS);
	KUNIT_EXPECT_EQ(test, send_part(p, rig->stream, 0, rig->len - 1, 0), SM_HELLO_PASS);
	server_answers(p, 0);
	server_sends(p, 0, p->wire.first - 1, 0, SM_TCP_ACK);
	server_sends(p, 0, p->wire.first + rig->len, 0, SM_TCP_RST | SM_TCP_ACK);
	server_sends(p, 0, p->wire.first + rig->len, 0, 0);
	KUNIT_EXPECT_EQ(test, send_other(rig), SM_HELLO_DROP_DIFFERS);
	KUNIT_EXPECT_EQ(test, send_all(rig, SM_TCP_URG), SM_HELLO_DROP_URGENT);

	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_PASS);
	server_answers(p, 0);
	KUNIT_EXPECT_FALSE(test, p->followed);
	KUNIT_EXPECT_TRUE(test, sm_hello_release(&p->hello));
}

static void waiting_out_the_watch_voids_the_name(struct kunit *test)
{
	struct rig *rig = test->priv;

	KUNIT_ASSERT_EQ(test, send_all(rig, EXPIRES), SM_HELLO_NAMED);
	KUNIT_EXPECT_FALSE(test, sm_hello_release(&rig->path.hello));
}

static void early_data_behind_the_hello(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;

	memcpy(rig->stream + rig->len, "\x14\3\3\0\1\1\x17\3\3\x40\0", 11);
	KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, 0, 16000, EXPIRES), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, p->charged, SM_HELLO_MIN_KEPT);
	KUNIT_EXPECT_EQ(test, send_at(p, rig->len, 0), SM_HELLO_PASS);
	KUNIT_EXPECT_EQ(test, send_at(p, rig->len + 65535, 0), SM_HELLO_PASS);
	KUNIT_EXPECT_EQ(test, send_at(p, rig->len + 65536, 0), SM_HELLO_DROP_GAP);
	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_PASS);
	server_answers(p, 0);
	KUNIT_EXPECT_FALSE(test, p->followed);
}

static void nothing_passes_before_the_syn_ack(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;

	path_reset(p);
	KUNIT_EXPECT_EQ(test, client_sends(p, 999, 0, rig->stream, rig->len, SM_TCP_SYN),
			SM_HELLO_DROP_SYN_DATA);
	KUNIT_EXPECT_EQ(test, client_sends(p, 999, 0, NULL, 0, SM_TCP_SYN | EXPIRES),
			SM_HELLO_PASS);
	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_DROP_EARLY);
	KUNIT_EXPECT_EQ(test, client_sends(p, 1000, 0, NULL, 0, SM_TCP_RST), SM_HELLO_PASS);
	KUNIT_EXPECT_EQ(test, send_all(rig, SM_TCP_RST), SM_HELLO_DROP_EARLY);

	/* An old connection's ACK, and the answer to another SYN. */
	server_sends(p, p->server_first - 1, 1000, 0, SM_TCP_ACK);
	server_sends(p, p->server_first - 1, 1001, 0, SYN_ACK);
	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_DROP_EARLY);

	client_sends(p, 999, 0, NULL, 0, SM_TCP_SYN);
	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_NAMED);
}

static void the_start_cannot_be_moved(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;

	KUNIT_EXPECT_EQ(test, send_at(p, -1, 0), SM_HELLO_DROP_BEFORE);
	KUNIT_EXPECT_EQ(test, send_at(p, 1u << 31, 0), SM_HELLO_DROP_BEFORE);
	KUNIT_EXPECT_EQ(test, send_at(p, INT_MAX, 0), SM_HELLO_DROP_GAP);
	KUNIT_EXPECT_EQ(test, send_at(p, 0, 1), SM_HELLO_DROP_BAD_ACK);
	KUNIT_EXPECT_EQ(test, send_at(p, 0, -1), SM_HELLO_DROP_BAD_ACK);
	KUNIT_EXPECT_EQ(test, client_sends(p, 1000, p->server_first, "\x16", 1, 0),
			SM_HELLO_DROP_BAD_ACK);
	KUNIT_EXPECT_EQ(test, client_sends(p, 1009, p->server_first + 9, NULL, 0, SM_TCP_ACK),
			SM_HELLO_DROP_BAD_ACK);
	KUNIT_EXPECT_EQ(test, send_part(p, rig->stream, 0, 0, SM_TCP_URG), SM_HELLO_DROP_URGENT);
	KUNIT_EXPECT_EQ(test, send_part(p, rig->stream, 9, 9, 0), SM_HELLO_PASS);
}

static void the_server_may_speak_first(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;

	p->server_first += 5;
	server_sends(p, p->server_first - 1, 1000, 10, SYN_ACK);
	KUNIT_EXPECT_EQ(test, send_at(p, 0, 10), SM_HELLO_PASS);
	server_sends(p, p->server_first + 10, 1000, 30, SM_TCP_ACK | SM_TCP_FIN);
	server_sends(p, p->server_first, 1000, 10, SM_TCP_ACK);
	KUNIT_EXPECT_EQ(test, send_at(p, 0, 41), SM_HELLO_PASS);
	KUNIT_EXPECT_EQ(test, send_at(p, 0, 0), SM_HELLO_PASS);
	KUNIT_EXPECT_EQ(test, send_at(p, 0, 42), SM_HELLO_DROP_BAD_ACK);
}

static void late_handshakes_do_no_harm(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;

	KUNIT_ASSERT_EQ(test, send_part(p, rig->stream, 0, 50, 0), SM_HELLO_PASS);
	client_sends(p, 999, 0, NULL, 0, SM_TCP_SYN);
	KUNIT_EXPECT_EQ(test, server_sends(p, p->server_first - 1, 1000, 0, SYN_ACK),
			SM_HELLO_PASS);
	KUNIT_EXPECT_EQ(test, send_part(p, rig->stream, 50, rig->len, 0), SM_HELLO_NAMED);
	server_answers(p, 0);
	KUNIT_EXPECT_EQ(test, server_sends(p, p->server_first - 1, 1000, 0, SYN_ACK),
			SM_HELLO_PASS);
	path_expire(p);

	client_sends(p, 999, 0, NULL, 0, SM_TCP_SYN);
	KUNIT_EXPECT_EQ(test, send_at(p, 1000000, 5000), SM_HELLO_PASS);
	path_expire(p);
	KUNIT_EXPECT_EQ(test, p->mark, MARK_NAMED);
}

static void a_new_connection_is_judged_anew(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;

	/* The old hello's acknowledgement comes between the new SYN and its answer. */
	KUNIT_ASSERT_EQ(test, send_all(rig, 0), SM_HELLO_NAMED);
	client_sends(p, 999, 0, NULL, 0, SM_TCP_SYN | EXPIRES);
	server_answers(p, 0);
	p->state = SERVER_CLOSED;
	server_gets_syn(p, 999);
	KUNIT_EXPECT_EQ(test, p->mark, MARK_WAITING);
	KUNIT_EXPECT_EQ(test, send_other(rig), SM_HELLO_NAMED);
	KUNIT_EXPECT_FALSE(test, is_host(&p->name));

	/* The server's number stays the same, but not the client's. */
	client_sends(p, 4999, 0, NULL, 0, SM_TCP_SYN | EXPIRES);
	KUNIT_EXPECT_EQ(test, server_sends(p, p->server_first - 1, 5000, 0, SYN_ACK),
			SM_HELLO_WAITING);
}

static void want_of_room_or_of_bytes(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;
	enum sm_hello_result result;
	int nth, left = 0, refused = 0;

	/*
	 * It takes 2, 4 and 8 KiB in turn, and then 5,000 bytes to join the records. In a kernel
	 * the allocator's own allocations count too, and their failure does no harm.
	 */
	make_hello(rig, 5000, 1000);
	for (nth = 1; !left; nth++) {
		KUNIT_ASSERT_LT(test, nth, 100);
		path_connect(p, 1);
		p->gave_up = true;
		ALLOCATIONS_UNTIL_FAILURE = nth;
		result = send_all(rig, 0);
		left = ALLOCATIONS_UNTIL_FAILURE;
		ALLOCATIONS_UNTIL_FAILURE = 0;
		refused += result == SM_HELLO_NO_ROOM;
		KUNIT_EXPECT_TRUE(test, result == SM_HELLO_NAMED ||
				  (result == SM_HELLO_NO_ROOM && !left));
		KUNIT_EXPECT_EQ(test, p->charged, result == SM_HELLO_NAMED ? 8192 : 0);
	}
	KUNIT_EXPECT_GE(test, refused, BY_SPEED(1, 4));
	path_connect(p, 1);
	p->room = 8192 + 5000 - 1;
	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_NO_ROOM);
	KUNIT_EXPECT_FALSE(test, p->followed);

	path_connect(p, 1);
	send_part(p, rig->stream, 0, 9, 0);
	p->fetch_fails = true;
	KUNIT_EXPECT_EQ(test, send_part(p, rig->stream, 0, 9, 0), SM_HELLO_DROP_NO_BYTES);
	KUNIT_EXPECT_EQ(test, send_part(p, rig->stream, 9, 99, 0), SM_HELLO_DROP_NO_BYTES);
	p->fetch_fails = false;
	KUNIT_EXPECT_EQ(test, send_all(rig, 0), SM_HELLO_NAMED);
}

/* It sends what is not acknowledged, cut anew each time, in any order, and a third is lost. */
static void an_honest_client_gets_through(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct route *p = &rig->path;
	u32 round, tries, total, start, end;
	enum sm_hello_result result;

	for (round = 0; round < BY_SPEED(30, 1000); round++) {
		make_hello(rig, 150 + below(rig, 3000), round % 2 ? ONE_RECORD : 1 + round);
		total = rig->len + below(rig, 2000);
		path_connect(p, -below(rig, 2 * total));
		for (tries = 0; p->server.in_order < total; tries++) {
			KUNIT_ASSERT_LT(test, tries, 1000);
			start = p->server.in_order + below(rig, 2) * below(rig, 2000);
			start -= min(start, below(rig, 2) * below(rig, 500));
			end = min(start + 1 + below(rig, 3000), total);
			result = send_part(p, rig->stream, min(start, end), end,
					   below(rig, 3) ? 0 : EXPIRES);
			KUNIT_ASSERT_TRUE(test,
					  result <= SM_HELLO_NAMED || result == SM_HELLO_DROP_GAP);
			if (below(rig, 2))
				server_answers(p, below(rig, 100));
		}
		server_answers(p, 0);
		KUNIT_ASSERT_TRUE(test, p->mark == MARK_NAMED && is_host(&p->name) && !p->followed);
	}
}

static void a_hostile_client_gains_nothing(struct kunit *test)
{
	u32 round, i, rounds = BY_SPEED(300, 30000), read = 0;
	struct rig *rig = test->priv;
	struct route *p = &rig->path;
	struct move move;

	for (round = 0; round < rounds; round++) {
		put_in_records(rig, 20 + below(rig, 300));
		p->server.last_copy_wins = round % 2;
		path_connect(p, (round / 2 << 31) - below(rig, 200));
		for (i = 0; i < 20; i++) {
			put_number((u8 *)&move, prandom_u32_state(&rig->random), 4);
			put_number(move.len, below(rig, 65536), 2);
			/* Mostly a letter of the name is altered, or the shift is small. */
			put_number(move.twist, move.kind & 0x40 ? rig->len - 1 - below(rig, 20) :
								  below(rig, 400) - 200, 2);
			play(p, &move, rig->stream, rig->len + 20);
		}
		KUNIT_ASSERT_TRUE_MSG(test, !p->fault, "in round %u", round);
		read += p->mark == MARK_NAMED && p->server.reading == READ_NAME;
	}
	KUNIT_EXPECT_GT(test, read, rounds / 10);
}

static struct kunit_case hello_stream_cases[] = {
	KUNIT_CASE(cut_at_every_byte),
	KUNIT_CASE_SLOW(one_byte_a_segment),
	KUNIT_CASE(repeats_must_be_the_same),
	KUNIT_CASE(guarded_until_the_server_has_it_all),
	KUNIT_CASE(waiting_out_the_watch_voids_the_name),
	KUNIT_CASE(early_data_behind_the_hello),
	KUNIT_CASE(nothing_passes_before_the_syn_ack),
	KUNIT_CASE(the_start_cannot_be_moved),
	KUNIT_CASE(the_server_may_speak_first),
	KUNIT_CASE(late_handshakes_do_no_harm),
	KUNIT_CASE(a_new_connection_is_judged_anew),
	KUNIT_CASE(want_of_room_or_of_bytes),
	KUNIT_CASE_SLOW(an_honest_client_gets_through),
	KUNIT_CASE_SLOW(a_hostile_client_gains_nothing),
	{}
};

static struct kunit_suite hello_stream_suite = {
	.name = "strmatch-hello-stream",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = hello_stream_cases,
};

kunit_test_suite(hello_stream_suite);
