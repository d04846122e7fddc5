/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What is proved of algos/hello/parse.c, in ACSL. Only the requirements of the last three
 * functions are assumed. They make no byte readable but the input's, whatever its length and
 * contents, so every read that is proved valid lies within it.
 */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t u8;
typedef uint32_t u32;

#define min(a, b)	((a) < (b) ? (a) : (b))

#include "algos/hello/cursor.h"
#include "algos/hello/parse.h"

/* The prover cannot see bytes as the C library's chars. */
#define memcpy	copy_bytes

/*@ requires \valid(to + (0 .. len - 1)) && \valid_read(from + (0 .. len - 1));
  @ terminates \true;
  @ assigns to[0 .. len - 1];
  @*/
void copy_bytes(u8 *to, const u8 *from, u32 len);

/*@ predicate sound(struct sm_cursor c) = \valid_read(c.at + (0 .. c.left - 1));
  @
  @ predicate readable(struct sm_cursor *c) = \valid(c) && sound(*c);
  @
  @ predicate advanced{Before, After}(struct sm_cursor *c) =
  @	\at(sound(*c), After) && (\at(c->left, After) < \at(c->left, Before) ||
  @				  \at(c->left, After) == 0);
  @
  @ predicate host_byte(integer b) =
  @	'a' <= b <= 'z' || 'A' <= b <= 'Z' || '0' <= b <= '9' || b == '-' || b == '_' || b == '.';
  @
  @ predicate host_bytes(struct sm_hello_name *name, integer len) =
  @	\forall integer i; 0 <= i < len ==> host_byte(name->text[i]);
  @
  @ predicate host_name(struct sm_hello_name *name) =
  @	1 <= name->len <= SM_HELLO_NAME_MAX && host_bytes(name, name->len);
  @*/

/*@ requires readable(from); terminates \true; assigns *from;
  @ ensures sound(*from) && sound(\result);
  @ ensures len <= \old(from->left) ==> \result.left == len && from->left == \old(from->left) - len;
  @ ensures len > \old(from->left) ==> \result.left == 0 && from->left == 0;
  @*/
static inline struct sm_cursor sm_take(struct sm_cursor *from, u32 len);

/*@ requires readable(from); terminates \true; assigns *from;
  @ ensures advanced{Pre, Post}(from);
  @*/
static inline u32 sm_take_u8(struct sm_cursor *from);

/*@ requires readable(from); terminates \true; assigns *from;
  @ ensures advanced{Pre, Post}(from);
  @*/
static inline u32 sm_take_u16(struct sm_cursor *from);

/*@ requires readable(from); terminates \true; assigns *from;
  @ ensures advanced{Pre, Post}(from) && sound(\result);
  @*/
static inline struct sm_cursor sm_take_vector8(struct sm_cursor *from);

/*@ requires readable(from); terminates \true; assigns *from;
  @ ensures advanced{Pre, Post}(from) && sound(\result);
  @*/
static inline struct sm_cursor sm_take_vector16(struct sm_cursor *from);

/*@ requires \valid_read(cursor); terminates \true; assigns \nothing; */
static inline bool sm_used_up(const struct sm_cursor *cursor);

/*@ requires readable(in) && \valid(len) && \separated(in, len);
  @ terminates \true;
  @ assigns *in, *len;
  @ ensures advanced{Pre, Post}(in);
  @*/
static bool take_record_head(struct sm_cursor *in, u32 *len);

/*@ requires \valid(walk) && sound(part); terminates \true; assigns *walk; */
static enum sm_hello_result add_payload(struct sm_hello_records *walk, struct sm_cursor part);

/*@ terminates \true; assigns \nothing; ensures \result ==> host_byte(byte); */
static bool is_label_byte(u8 byte);

/*@ requires \valid(name) && readable(host) && \separated(host, name);
  @ terminates \true;
  @ assigns *host, *name;
  @ ensures \result ==> host_name(name);
  @*/
static bool take_host(struct sm_cursor *host, struct sm_hello_name *name);

/*@ requires \valid(name) && readable(data) && \separated(data, name);
  @ terminates \true;
  @ assigns *data, *name;
  @ ensures \result == SM_HELLO_NAMED ==> host_name(name);
  @*/
static enum sm_hello_result take_server_name(struct sm_cursor *data, struct sm_hello_name *name);

/*@ requires \valid_read(bytes + (0 .. len - 1)) && \valid(walk);
  @ terminates \true;
  @ assigns *walk;
  @*/
enum sm_hello_result sm_hello_walk(struct sm_hello_records *walk, const u8 *bytes, u32 len);

/*@ requires \valid_read(bytes + (0 .. len - 1)) && \valid(body + (0 .. room - 1));
  @ terminates \true;
  @ assigns body[0 .. room - 1];
  @*/
void sm_hello_join(const u8 *bytes, u32 len, u8 *body, u32 room);

/*@ requires \valid_read(body + (0 .. len - 1)) && \valid(name);
  @ terminates \true;
  @ assigns *name;
  @ ensures \result == SM_HELLO_NAMED ==> host_name(name);
  @*/
enum sm_hello_result sm_hello_parse(const u8 *body, u32 len, struct sm_hello_name *name);
