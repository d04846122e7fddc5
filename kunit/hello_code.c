// SPDX-License-Identifier: GPL-2.0
/* The module that holds this code exports none of it, so in a kernel the suites have a copy. */
#include "algos/hello/hello.h"

#ifdef __KERNEL__
#include "algos/hello/parse.c"
#include "algos/hello/spell.c"
#include "algos/hello/stream.c"
#endif
