/* Where names lead, also those of files that are yet to be made. */
#ifndef PF_IO_PATHS_H
#define PF_IO_PATHS_H

#include <limits.h>

/* Writes the folder that holds `path`, and returns it. */
const char *pf_folder_of(const char *path, char folder[PATH_MAX]);

/* Writes the absolute path, with no links or dots, and returns it. */
const char *pf_resolve(const char *path, char resolved[PATH_MAX]);

#endif
