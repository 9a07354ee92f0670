/* The images or videos of a folder or a pattern, in natural order. */
#ifndef PF_IO_LISTING_H
#define PF_IO_LISTING_H

#include <stdbool.h>
#include <stdint.h>

typedef struct pf_listed {
    char *path;
    int64_t number; /* the last in the file's name, or -1 */
} pf_listed;

typedef struct pf_listing {
    pf_listed *file;
    int count;
    bool is_ordered; /* by the user, and so not to be sorted */
} pf_listing;

/* A file name that holds %d or %05d. Any other percent sign is itself. */
typedef struct pf_numbered_name {
    const char *text, *suffix;
    int prefix_length, digits;
} pf_numbered_name;

bool pf_parse_numbered_name(const char *text, pf_numbered_name *name);
/* Whether the pattern gives that path to some number. */
bool pf_is_numbered_by(const pf_numbered_name *name, const char *path);
/* Free it with av_free. NULL if memory ran out. */
char *pf_numbered_path(const pf_numbered_name *name, int64_t number);

bool pf_is_image_name(const char *path);
bool pf_is_video_name(const char *path);
/* An image's name with a number or a wildcard in it. */
bool pf_is_image_pattern(const char *path);

/* These may find nothing, and say why when they fail. The listing starts zeroed. */
int pf_list_pattern(pf_listing *listing, const char *pattern);
/* Takes the images whose names start with `prefix` in any letter case. With NULL, takes the family
 * of names that most of the images share, which leaves out thumbnails and labels. */
int pf_list_folder(pf_listing *listing, const char *folder, const char *prefix);
int pf_list_files(pf_listing *listing, const char *folder);
/* Leaves out hidden folders, and links. */
int pf_list_subfolders(pf_listing *listing, const char *folder);
int pf_listing_add(pf_listing *listing, const char *path);
/* Whether the names are in the order that a shell gives a wildcard's, in the C locale or another.
 */
bool pf_is_alphabetical(char *const *names, int count);
void pf_listing_sort(pf_listing *listing);
/* Of a sorted listing, keeps the names that are alike up to their first digit, if most are. */
void pf_keep_main_family(pf_listing *listing);
void pf_listing_free(pf_listing *listing);

/* Compares as people do: runs of digits by value, and letters in either case. */
int pf_compare_names(const char *a, const char *b);

#endif
