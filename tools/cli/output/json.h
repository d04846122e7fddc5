/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_JSON_H
#define CLI_JSON_H

/*
 * Each of these adds one value to the document on standard output: to the open
 * object under @key, or to the open array or the top if @key is NULL.
 */
void json_open(const char *key, char bracket);
void json_string(const char *key, const char *text);
void json_bytes(const char *key, const u8 *bytes, size_t len);
void json_number(const char *key, u64 number);
void json_bool(const char *key, bool value);

void json_close(char bracket);

#endif /* CLI_JSON_H */
