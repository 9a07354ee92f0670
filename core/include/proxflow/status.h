/* What every libproxflow call returns, and the library's version. */
#ifndef PROXFLOW_STATUS_H
#define PROXFLOW_STATUS_H

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define PF_API __attribute__((visibility("default")))
#else
#define PF_API
#endif

/* Later releases may add values. */
typedef enum pf_status {
    PF_OK = 0,
    PF_ERR_MEMORY = 1,        /* an allocation or a thread was refused */
    PF_ERR_ARGUMENT = 2,      /* a null pointer, or a setting outside its range */
    PF_ERR_INDEX = 3,         /* a variable, group or parent that does not exist */
    PF_ERR_EMPTY_GROUP = 4,   /* a group with no members */
    PF_ERR_WEIGHT = 5,        /* a weight that is not positive */
    PF_ERR_NOT_FINITE = 6,    /* NaN or infinity in the input */
    PF_ERR_TOO_LARGE = 7,     /* beyond a documented limit */
    PF_ERR_NOT_CONVERGED = 8, /* out of iterations; the outputs hold the best iterate */
    PF_ERR_NOT_LEARNED = 9,   /* there is no background yet */
    PF_ERR_MODEL_DAMAGED = 10,
    PF_ERR_MODEL_NEWER = 11,
    PF_ERR_MODEL_SIZE = 12,   /* saved for another frame size or number of channels */
    PF_ERR_MODEL_PRESET = 13, /* saved under another preset */
} pf_status;

/* A static English phrase, such as "a group has no members". */
PF_API const char *pf_status_text(pf_status status);

/* "MAJOR.MINOR.PATCH" of the library that is running. */
PF_API const char *pf_version(void);

#ifdef __cplusplus
}
#endif

#endif
