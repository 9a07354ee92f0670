/* The text of each status. */
#include "proxflow/status.h"

const char *pf_status_text(pf_status status)
{
    switch (status) {
    case PF_OK: return "no error";
    case PF_ERR_MEMORY: return "out of memory";
    case PF_ERR_ARGUMENT: return "an argument is null or outside its range";
    case PF_ERR_INDEX: return "an index is out of range";
    case PF_ERR_EMPTY_GROUP: return "a group has no members";
    case PF_ERR_WEIGHT: return "a weight is not positive";
    case PF_ERR_NOT_FINITE: return "a value is NaN or infinite";
    case PF_ERR_TOO_LARGE: return "the problem is beyond the size limit";
    case PF_ERR_NOT_CONVERGED: return "the tolerance was not reached";
    case PF_ERR_NOT_LEARNED: return "no background has been learned yet";
    case PF_ERR_MODEL_DAMAGED: return "the model is damaged, or is not a proxflow model";
    case PF_ERR_MODEL_NEWER: return "the model was saved by a newer proxflow";
    case PF_ERR_MODEL_SIZE: return "the model was saved for another frame size";
    case PF_ERR_MODEL_PRESET: return "the model was saved under another preset";
    }
    return "unknown error";
}

const char *pf_version(void)
{
    return PF_VERSION;
}
