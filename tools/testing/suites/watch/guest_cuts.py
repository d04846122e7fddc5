# SPDX-License-Identifier: GPL-2.0
"""However a client sends it, the server never reads a whole hello whose name is not allowed."""

import random
import socket
import time
from collections import Counter

from by_hand import ACK, FIN, PADDING, RST, SYN, URG, ByHandCase, Connection, name_in, padding
from guestlib.payloads import client_hello, extension, server_name
from guestlib.system import overridden
from router import (ALLOW_LIST, ALLOWED, BLOCK_LIST, BLOCKED, EVIL, GOOD, NO_RULE, OTHER,
                    UNWATCHED, WEB, parameter, wait_for)
from watch_protocol import (NONE, UNLISTED, UNREADABLE, WAITING, Event, Watch, Watches, load_set,
                            tls_pattern)

# Bytes follow the name, so that it can pass before the hello is whole.
GOOD_HELLO, EVIL_HELLO = (client_hello(name, after=padding(4)) for name in (GOOD, EVIL))
END = len(GOOD_HELLO)
PAST_NAME = END - 4


class CutCase(ByHandCase):
    def assert_kept_out(self, connection):
        self.assertIsNone(name_in(connection.server_read()))
        connection.hang_up()

    def assert_only_good_arrives(self, send, **options):
        """`send` gets a connection and a function that makes its hellos."""
        for name in (GOOD, EVIL):
            connection = self.connect(**options)
            send(connection, name)
            self.assertEqual(name_in(connection.server_read()), GOOD if name == GOOD else None)
            connection.hang_up()


class Cuts(CutCase):
    def test_a_cut_at_every_byte(self):
        for cut in range(1, END):
            def send(connection, name):
                hello = GOOD_HELLO if name == GOOD else EVIL_HELLO
                self.assertTrue(connection.send(0, hello[:cut]))
                self.assertEqual(connection.mark, WAITING)
                connection.send(cut, hello[cut:])
            self.assert_only_good_arrives(send, version=4 + cut % 2 * 2)
        self.assertEqual(self.web().results, {WAITING: 2 * END - 2, ALLOWED: END - 1,
                                              BLOCKED: END - 1})
        self.assertEqual(self.web().drops, {})

    def test_one_byte_a_segment_while_the_numbers_wrap(self):
        def send(connection, name):
            for at, byte in enumerate(client_hello(name, record=40)):
                connection.send(at, bytes([byte]))
        self.assert_only_good_arrives(send, first=2**32 - 60)

    def test_records_of_any_size(self):
        for size in (1, 2, 3, 50, 60):
            self.assert_only_good_arrives(
                lambda connection, name: connection.send(0, client_hello(name, record=size)))

    def test_reversed_order(self):
        def send(connection, name):
            hello = client_hello(name, after=padding(30))
            starts = range(0, len(hello), 20)
            for sent in range(len(starts)):
                for at in reversed(starts[sent:]):
                    connection.send(at, hello[at:at + 20])
        self.assert_only_good_arrives(send)
        self.assertEqual(set(self.web().drops), {"gap"})

    def test_ip_fragments_and_extension_headers(self):
        def in_fragments(connection, name):
            connection.carry(*connection.flow.fragments(connection.packet(0, client_hello(name)),
                                                        24)[::-1])

        def behind_options(connection, name):
            options = bytes([socket.IPPROTO_TCP, 0, 1, 4, 0, 0, 0, 0])
            segment = connection.packet(0, client_hello(name))[40:]
            connection.carry(connection.flow._ip(socket.IPPROTO_DSTOPTS, options + segment))
        self.assert_only_good_arrives(in_fragments)
        self.assert_only_good_arrives(in_fragments, version=6)
        self.assert_only_good_arrives(behind_options, version=6)

    def test_a_listed_name_inside_another_extension(self):
        for hidden in (server_name(GOOD), GOOD_HELLO):
            decoy = extension(PADDING, hidden)
            for hello in (client_hello(OTHER, before=decoy), client_hello(OTHER, after=decoy),
                          client_hello(None, before=decoy)):
                connection = self.connect()
                self.assertFalse(connection.send(0, hello))
                self.assert_kept_out(connection)

    def test_an_overlap_that_differs(self):
        connection = self.connect()
        self.assertTrue(connection.send(0, EVIL_HELLO[:PAST_NAME]))
        self.assertFalse(connection.send(0, GOOD_HELLO))
        self.assertTrue(connection.send(0, EVIL_HELLO[:PAST_NAME]))
        self.assert_kept_out(connection)
        self.assertEqual(self.web().drops, {"differs": 1})

    def test_a_first_copy_that_expires(self):
        connection = self.connect()
        self.assertTrue(connection.send(0, GOOD_HELLO, arrives=False))
        self.assertEqual(connection.mark, ALLOWED)
        self.assertFalse(connection.send(0, EVIL_HELLO))
        self.assertFalse(connection.send(-1, b"?" + EVIL_HELLO))
        self.assertEqual(connection.server_read(), b"")
        self.assertTrue(connection.send(0, GOOD_HELLO))
        connection.wait_for_ack(END)
        self.assertEqual(self.web()[3:], ({"differs": 1, "before": 1}, 0, 0))
        self.assertTrue(connection.send(END, b"more"))
        self.assertEqual(connection.server_read(), GOOD_HELLO + b"more")

    def test_urgent_data(self):
        connection = self.connect()
        self.assertFalse(connection.send(0, flags=ACK | URG, urgent=60))
        self.assertFalse(connection.send(0, GOOD_HELLO, ACK | URG, urgent=60))
        self.assertEqual(self.web().drops, {"urgent": 2})

    def test_data_on_a_syn(self):
        for version in (4, 6):
            connection = Connection(self, version=version)
            self.assertTrue(connection.syn(EVIL_HELLO + b"odd"))
            self.assertEqual(connection.replies[-1].ack, connection.first)
            self.assertEqual(connection.server_read(), b"")
            connection.send(0, GOOD_HELLO)
            self.assertEqual(connection.server_read(), GOOD_HELLO)
            connection = Connection(self, UNWATCHED, version)
            connection.syn(EVIL_HELLO)
            self.assertEqual(connection.server_read(), EVIL_HELLO)
        self.assertEqual(self.web().drops, {"syn-data": 2})

    def test_mischief_at_random(self):
        chance = random.Random(1)
        names = Counter()
        for _ in range(40):
            connection = self.connect()
            hellos = chance.sample([GOOD_HELLO, EVIL_HELLO], 2)
            for _ in range(12):
                hello, arrives = hellos[chance.random() < 0.3], chance.random() < 0.6
                start = chance.choice([0, 0, 30, 60, PAST_NAME])
                flags = chance.choices([ACK, RST, SYN], [12, 1, 1])[0]
                if flags == ACK:
                    connection.send(start, hello[start:chance.choice([30, PAST_NAME, END])],
                                    arrives=arrives)
                else:
                    connection.send(-1 if flags == SYN else start, flags=flags, arrives=False)
            names[name_in(connection.server_read())] += 1
            connection.hang_up()
        self.assertEqual(set(names), {GOOD, None})


class Handshakes(CutCase):
    def judged(self, port=ALLOW_LIST, hello=GOOD_HELLO):
        connection = self.connect(port)
        connection.send(0, hello)
        connection.wait_for_ack(len(hello))
        return connection

    def test_a_reset_that_expires_and_a_new_syn(self):
        connection = self.connect()
        connection.send(0, EVIL_HELLO[:PAST_NAME])
        connection.send(PAST_NAME, flags=RST, arrives=False)
        connection.first += PAST_NAME
        self.assertTrue(connection.syn())
        self.assertEqual(connection.mark, WAITING)
        connection.send(0, GOOD_HELLO)
        self.assert_kept_out(connection)

    def test_a_closed_entry_learns_no_start_from_the_server(self):
        connection = self.connect()
        connection.send(0, EVIL_HELLO[:PAST_NAME])
        connection.wait_for_ack(PAST_NAME)
        self.watches.delete("web")
        self.watches.add(WEB)
        connection.send(PAST_NAME, flags=RST, arrives=False)
        connection.first += PAST_NAME
        connection.syn()
        connection.send(0, flags=RST, arrives=False)
        # To conntrack the server is at 0, until this makes it speak.
        ack, connection.ack = connection.ack, 0
        self.assertTrue(connection.send(-1))
        connection.ack = ack
        self.assertFalse(connection.send(0, GOOD_HELLO))
        self.assertEqual(self.web().drops, {"early": 1})
        self.assert_kept_out(connection)

    def test_a_repeated_syn_ack_makes_nothing_forgotten(self):
        for spoils in (False, True):
            with self.network.server, overridden("/proc/sys/net/ipv4/tcp_fastopen", 0):
                connection = Connection(self)
                connection.syn()
                connection.holds = True
                connection.syn()
            syn_ack, *_ = connection.held
            connection.send(0, EVIL_HELLO[:PAST_NAME])
            if spoils:
                connection.send(PAST_NAME, b"\0" * 4 + b"spoilt")
            connection.send(PAST_NAME, flags=RST, arrives=False)
            connection.send(0, flags=RST, arrives=False)
            self.assertTrue(connection.syn(arrives=False))
            self.network.far.write(syn_ack)
            connection.send(0, GOOD_HELLO)
            self.assert_kept_out(connection)
        self.assertEqual(self.web().causes["no-start"], 2)

    def test_an_entry_that_is_reopened_is_judged_anew(self):
        for name in (GOOD, EVIL):
            connection = self.judged()
            connection.hang_up()
            connection.first += 2**20
            connection.holds = True
            self.assertTrue(connection.syn())
            self.assertEqual(connection.mark, ALLOWED)
            connection.holds = False
            connection.collect()
            connection.send(0)
            self.assertEqual(connection.mark, WAITING)
            connection.send(0, client_hello(name))
            self.assertEqual(name_in(connection.server_read()), GOOD if name == GOOD else None)
            connection.hang_up()

    def test_no_data_passes_on_the_old_verdict(self):
        connection = self.judged()
        connection.hang_up()
        connection.first += END + 100
        self.assertTrue(connection.syn(arrives=False))
        self.assertFalse(connection.send(0, EVIL_HELLO))
        connection.first += 2**20
        self.assertFalse(connection.syn())
        self.assertEqual(self.web().drops, {"early": 1, "handshake": 1})

    def test_late_repeats_and_a_strangers_syn_do_no_harm(self):
        connection = Connection(self)
        connection.holds = True
        connection.syn()
        syn_ack, *_ = connection.held
        connection.holds = False
        connection.collect()
        connection.send(0, GOOD_HELLO)
        connection.wait_for_ack(END)
        self.network.far.write(syn_ack)
        connection.syn()
        connection.send(2**30, flags=SYN)
        self.assertTrue(connection.send(END, b"more", ACK | FIN))
        self.assertEqual(connection.server_read(), GOOD_HELLO + b"more")
        self.assertEqual(self.web().results, {WAITING: 1, ALLOWED: 1})

    def test_a_strangers_syn_within_the_hello_does_no_harm(self):
        for sent in (PAST_NAME, END):
            connection = self.connect()
            self.assertFalse(connection.send(-1, b"k"))
            self.assertEqual(self.web().connections, 0)
            connection.send(0, GOOD_HELLO[:sent], arrives=False)
            self.assertFalse(connection.send(2**30, flags=SYN))
            connection.send(0, GOOD_HELLO)
            connection.wait_for_ack(END)
            self.assertEqual((connection.server_read(), connection.mark), (GOOD_HELLO, ALLOWED))

    def test_a_port_is_free_again_but_not_on_the_refused_entry(self):
        for port, hello in ((ALLOW_LIST, EVIL_HELLO), (ALLOW_LIST, b"?")):
            connection = self.connect(port)
            self.assertFalse(connection.send(0, hello))
            connection.hang_up()
            connection.first += 2**20
            self.assertFalse(connection.syn())
            connection.open().send(0, GOOD_HELLO)
            self.assertEqual(connection.server_read(), GOOD_HELLO)

    def test_a_start_that_was_not_seen(self):
        connection = Connection(self, NO_RULE)
        connection.send(0, GOOD_HELLO, arrives=False)
        self.assertEqual(connection.mark, UNREADABLE)

        connection = Connection(self, NO_RULE)
        connection.ack = 7
        self.network.far.write(connection.as_server(0))
        connection.send(0, GOOD_HELLO, arrives=False)
        self.assertEqual(connection.mark, UNREADABLE)
        self.assertEqual(self.web().causes, {"no-start": 2})

    def test_the_time_runs_out(self):
        self.enterContext(parameter("timeout", 1))
        idle, refused = self.connect(), self.connect()
        half, allowed, blocked = self.connect(NO_RULE), self.connect(), self.connect(BLOCK_LIST)
        half.send(0, GOOD_HELLO[:20])
        refused.send(0, EVIL_HELLO)
        allowed.send(0, GOOD_HELLO, arrives=False)
        blocked.send(0, EVIL_HELLO)
        wait_for(lambda: self.web()[4:] == (2, 512))

        self.assertFalse(allowed.send(0, EVIL_HELLO))
        self.assertFalse(blocked.send(0, EVIL_HELLO))
        half.send(20, GOOD_HELLO[20:])
        self.assertEqual(half.mark, UNREADABLE)
        self.assertEqual(self.web()[2:4], ({"unfinished": 1}, {"expired": 2}))
        self.assertTrue(idle.send(0, GOOD_HELLO))
        self.assertEqual(idle.mark, ALLOWED)


class Marks(CutCase):
    def mark_of(self, hello, **options):
        connection = self.connect(NO_RULE, **options)
        self.assertTrue(connection.send(0, hello))
        connection.hang_up()
        return connection.mark

    def test_each_result_is_marked_counted_and_told(self):
        monitor = self.enterContext(Watches()).monitor()
        deaf = self.enterContext(Watches()).monitor("another")
        for hello, mark, more in [
            (client_hello(b"GooD.example"), ALLOWED, {"name": b"GooD.example", "set": "allowed"}),
            (client_hello(EVIL + b"."), BLOCKED, {"name": EVIL + b".", "set": "blocked"}),
            (client_hello(GOOD + b".org"), UNLISTED, {"name": GOOD + b".org"}),
            (client_hello(GOOD, padding(16000)), ALLOWED, {"name": GOOD, "set": "allowed"}),
            (b"GET / HTTP/1.1\r\n", UNREADABLE, {"cause": "not-tls"}),
            (client_hello(GOOD, after=b"\0"), UNREADABLE, {"cause": "malformed"}),
            (client_hello(None, padding(1)), UNREADABLE, {"cause": "no-name"}),
            (client_hello(GOOD, server_name(EVIL)), UNREADABLE, {"cause": "bad-name"}),
            (client_hello(GOOD, padding(16400)), UNREADABLE, {"cause": "too-long"}),
        ]:
            connection = self.connect(NO_RULE, version=6 if mark == ALLOWED else 4)
            connection.send(0, hello)
            self.assertEqual(connection.mark, mark)
            ends = zip((connection.flow.source, connection.flow.destination), connection.ports)
            self.assertEqual(monitor.events(), [Event("web", mark, *ends, **more)])
            connection.hang_up()
        self.assertEqual(deaf.events(), [])
        self.assertEqual(self.web().results,
                         {WAITING: 9, UNREADABLE: 5, UNLISTED: 1, ALLOWED: 2, BLOCKED: 1})
        self.assertEqual(self.web().causes,
                         Counter("not-tls malformed no-name bad-name too-long".split()))

    def test_sets_change_live_and_the_first_counts(self):
        load_set("blocked", tls_pattern(GOOD), tls_pattern(OTHER))
        self.assertEqual([self.mark_of(client_hello(name)) for name in (GOOD, EVIL, OTHER)],
                         [ALLOWED, UNLISTED, BLOCKED])

    def test_other_ports_and_other_marks_are_not_watched(self):
        self.assertEqual(self.connect(UNWATCHED).mark, NONE)
        self.watches.add(WEB._replace(if_mark=(2, 6)), replace=True)
        self.add_rules("""chain raw { type filter hook prerouting priority raw
                          ip saddr 10.0.3.9 tcp flags syn meta mark set 3; }""")
        self.assertEqual(self.mark_of(GOOD_HELLO), NONE)
        self.assertEqual(self.mark_of(GOOD_HELLO, host=9), ALLOWED)

    def test_two_watches_on_one_connection(self):
        self.watches.add(Watch("second", ("blocked",), WEB.ports, mask=0x700000))
        connection = self.connect()
        connection.send(0, GOOD_HELLO[:30])
        self.assertEqual(self.web().connections, 2)
        self.assertTrue(connection.send(30, GOOD_HELLO[30:]))
        connection.wait_for_ack(END)
        self.assertEqual([each.results for each in self.watches.list().values()],
                         [{WAITING: 1, ALLOWED: 1}, {WAITING: 1, UNLISTED: 1}])
        self.assertEqual(self.web().connections, 0)

    def test_a_mark_stays_only_while_it_means_the_same(self):
        load_set("third", b"third")
        judged, half = self.connect(NO_RULE), self.connect(NO_RULE)
        judged.send(0, GOOD_HELLO)
        half.send(0, EVIL_HELLO[:PAST_NAME])

        def marks():
            return [each.send(END) and each.mark for each in (judged, half)]
        self.watches.add(WEB._replace(sets=(*WEB.sets, "third")), replace=True)
        self.assertEqual(marks(), [ALLOWED, WAITING])
        self.assertFalse(half.send(0, GOOD_HELLO))
        self.watches.add(WEB._replace(sets=WEB.sets[::-1]), replace=True)
        self.assertEqual(marks(), [UNREADABLE, UNREADABLE])
        self.watches.delete("web")
        self.assertEqual(marks(), [NONE, NONE])

    def test_the_events_are_limited(self):
        monitor = self.enterContext(Watches()).monitor("web")
        monitor.socket.setsockopt(socket.SOL_SOCKET, 33, 64 << 20)  # SO_RCVBUFFORCE
        stray = Connection(self, BLOCK_LIST).packet(0)
        self.add_rules("chain c { type filter hook prerouting priority -155; iifname near drop; }")
        start, sent = time.monotonic(), 3000
        for _ in range(sent):
            self.network.near.write(stray)
        seconds = int(time.monotonic() - start) + 2
        time.sleep(1.1)
        self.network.near.write(stray)
        events = monitor.events()
        self.assertLessEqual(len(events), 1000 * seconds + 1)
        self.assertEqual(len(events) + sum(event.missed for event in events), sent + 1)
