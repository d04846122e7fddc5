/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_WATCH_WORDS_H
#define LIB_WATCH_WORDS_H

/* For the numbers of strmatch_watch_uapi.h. A cause that only a newer module has is "other". */
const char *watch_result_word(u32 result);
const char *watch_cause_word(u32 cause);
const char *watch_drop_word(u32 drop);

#endif /* LIB_WATCH_WORDS_H */
