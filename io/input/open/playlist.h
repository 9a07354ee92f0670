/* The files that a playlist names. FFmpeg opens them as it comes to them, and never lists them. */
#ifndef PF_IO_INPUT_OPEN_PLAYLIST_H
#define PF_IO_INPUT_OPEN_PLAYLIST_H

#include "io/listing.h"

/* Adds the files that are there and that an ffconcat, HLS or DASH list may name, also through other
 * lists. Any other file adds nothing. Says why it fails. */
int pf_list_playlist(pf_listing *files, const char *path);

/* The same for a list's text, which is changed, without following other lists. */
int pf_parse_playlist(pf_listing *files, char *text, const char *folder);

#endif
