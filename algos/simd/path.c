// SPDX-License-Identifier: GPL-2.0
/* Choosing the code path of fast and of sets, by name or by what the CPU offers. */
#include <linux/cache.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "path.h"

static const char *const path_names[SM_PATHS] = {
	[SM_PATH_SCALAR] = "scalar",
	[SM_PATH_NEON] = "neon",
	[SM_PATH_AVX2] = "avx2",
	[SM_PATH_AVX512] = "avx512",
};

enum sm_path sm_path __read_mostly = SM_PATH_SCALAR;

static enum sm_path best_path(void)
{
	enum sm_path path = SM_PATHS - 1;

	while (!sm_path_works(path) || sm_path_throttles(path))
		path--;
	return path;
}

/*
 * Take the path of this name, or the best for NULL. Gives -EINVAL for an unknown
 * name, and -ENODEV for a path that this CPU or kernel lacks.
 */
int sm_path_select(const char *name)
{
	int path = name ? sysfs_match_string(path_names, name) : best_path();

	if (path < 0)
		return -EINVAL;
	if (!sm_path_works(path))
		return -ENODEV;
	WRITE_ONCE(sm_path, path);
	return 0;
}
SM_EXPORT_FOR_TESTS(sm_path_select);

const char *sm_path_name(void)
{
	return path_names[READ_ONCE(sm_path)];
}
SM_EXPORT_FOR_TESTS(sm_path_name);
