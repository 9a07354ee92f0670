/* Names the files of a folder of clips, for what writes them and what must recognise them. */
#ifndef PF_IO_CLIP_NAMES_H
#define PF_IO_CLIP_NAMES_H

#define PF_PAGE_NAME "index.html"
#define PF_PREVIEW_FOLDER "previews"

#define PF_EVENT_PREFIX "event-"
/* These formats take the event's number. A clip's later pieces add -2, -3 and so on to the stem. */
#define PF_EVENT_STEM PF_EVENT_PREFIX "%04d"
#define PF_THUMBNAIL_NAME PF_EVENT_STEM ".jpg"

enum { PF_MAX_EVENT_NUMBER = 999999999 };

/* The event's number, if a clip or a thumbnail could have that name; or 0. */
int pf_event_number_in(const char *name);

#endif
