/* Which files an input of folders or several names stands for. These say why they fail, and what
 * they leave out. */
#ifndef PF_IO_INPUT_OPEN_FILE_LIST_H
#define PF_IO_INPUT_OPEN_FILE_LIST_H

#include "io/listing.h"

/* Adds a folder's videos or its images; or, if it has no videos, those of the folders below it. */
int pf_list_input_folder(pf_listing *files, const char *folder);

/* Adds files and folders in the order given, unless that is only the shell's: then in natural
 * order.
 */
int pf_list_input_names(pf_listing *files, char *const *names, int count);

#endif
