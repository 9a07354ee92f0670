/* Tells subjects from rain, snow, ripples and webs.
 *
 * Weather keeps giving birth to small blobs that are soon gone. While it does, an object counts
 * only if it stands out: it is much larger than they are, or it lasts and does not fall. */
#ifndef PF_TRACK_WEATHER_H
#define PF_TRACK_WEATHER_H

#include "track/track.h"

/* Starts zeroed. */
typedef struct pf_weather {
    float births, log_area; /* decaying sums over the blobs that have appeared */
} pf_weather;

void pf_weather_advance(pf_weather *weather, const pf_tracking_step *step);
void pf_weather_add_birth(pf_weather *weather, const pf_shape *shape);
bool pf_weather_is_on(const pf_weather *weather, const pf_tuning *tuning);

/* Whether a track that is in view is too large or too lasting to be weather. */
bool pf_stands_out(const pf_weather *weather, const pf_track *track, const pf_tracking_step *step);

/* Whether it is long and thin, as the thread of a web is. */
bool pf_is_strand(const pf_track *track, const pf_tracking_step *step);

#endif
