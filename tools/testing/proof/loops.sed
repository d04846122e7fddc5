# SPDX-License-Identifier: GPL-2.0
# Puts an invariant before each loop of algos/hello/parse.c, on the loop's own line.
# The invariants are proved, not assumed, and so is the assertion, which is a hint.
# A loop without an invariant fails the proof.

/^static enum sm_hello_result add_payload/,/^}/ {
	s|for (|/*@ loop invariant sound(part); loop assigns part, walk->head, walk->payload; loop variant part.left; */ &|
}
/^enum sm_hello_result sm_hello_walk/,/^}/ {
	s|while (|/*@ loop invariant sound(in); loop assigns in, part, record_len, result, *walk; loop variant in.left; */ &|
	s|walk->record_left -=|/*@ assert in.left < \\at(in.left, LoopCurrent); */ &|
}
/^void sm_hello_join/,/^}/ {
	s|while (|/*@ loop invariant sound(in) \&\& room <= \\at(room, Pre) \&\& body == \\at(body + room, Pre) - room; loop assigns in, record, part, head_left, body, room, \\at(body, Pre)[0 .. \\at(room, Pre) - 1]; loop variant in.left; */ &|
}
/^static bool take_host/,/^}/ {
	s|for (|/*@ loop invariant sound(*host) \&\& len <= SM_HELLO_NAME_MAX \&\& host_bytes(name, len); loop assigns *host, *name, len, label, byte; loop variant host->left; */ &|
}
/^enum sm_hello_result sm_hello_parse/,/^}/ {
	s|while (|/*@ loop invariant sound(extensions) \&\& sound(server_name); loop assigns extensions, type, data, server_name, names; loop variant extensions.left; */ &|
}
