/* --input-file: the input's name from a file, which keeps a camera's password out of `ps`. */
#ifndef PF_APP_INPUT_FILE_H
#define PF_APP_INPUT_FILE_H

/* Returns the file's one line, to be freed with av_free; or NULL, and says why without quoting it.
 */
char *pf_read_input_name(const char *path);

#endif
