/* TUNE(name, default, min, max, unit), included once for each use. docs/method.md has the reasons.
 *
 * A level is one step of an 8-bit input, a noise unit is a residual over its noise scale, and
 * evidence is in thresholds. The code is safe anywhere in a range, and the end of a range often
 * turns a rule off: tests/unit/rules.c does that to show that each rule is needed. */
// clang-format off

/* Following the camera. An edge must exceed its noise by this much to be a landmark. Higher leaves
 * faint scenes unaligned. */
TUNE(landmark_detail, 5, 0, 255, "levels")
/* A view is taken as it is if landmarks seem out by less than this. Higher saves time, and misses
 * slight shake. */
TUNE(aligned_below, 0.3, 0, 2, "pixels")
/* A camera has moved only if another view's error is lower by this much. Higher misses slight
 * motion, and lower follows foliage. */
TUNE(view_margin, 0.06, 0, 1, "pixels")
/* It is lost if no more of the edges agree than this. Higher gives up sooner behind crowds. */
TUNE(lost_below, 0.4, -1, 1, "share")
/* The background restarts after being lost for this long, and gives no mask for as long again.
 * Higher rides out longer jolts, and finds people later. */
TUNE(lost_time, 0.4, 0, 60, "seconds")
/* The background moves to the frame's position once the view is out by this share of the diagonal.
 * Higher resamples it less often, and leaves a wider edge unwatched. */
TUNE(max_displacement, 0.08, 0, 10, "share")
/* It does so too after resting or swaying elsewhere for this long. Higher leaves a bumped camera's edge unwatched. */
TUNE(max_displaced_time, 5, 0, 3600, "seconds")

/* The fit. The l1 penalty on an atom of unit length is above what chance gives a useless one. */
TUNE(atom_penalty, 1.5, 0.01, 1e6, "noise units")
TUNE(cauchy_scale, 2, 0.5, 100, "noise units")
TUNE(fit_min_gain, 0.02, 0, 1, "squared noise units")
/* The residual ratio compares this quantile, which foreground rarely reaches, with pure noise's. */
TUNE(ratio_quantile, 0.3, 0.05, 0.9, "share")
TUNE(noise_quantile, 0.28, 0.05, 100, "noise units")
TUNE(clip_margin, 3, 0, 32, "levels")
/* A scene change: the residual ratio times the change of brightness, which magnifies B's own errors.
 * A flash or a glitch must not cost the background. */
TUNE(scene_change_ratio, 4.5, 1, 1000, "ratio")
TUNE(max_flash, 2, 0, 100, "frames")

/* The local light. A cell's texture must agree with its gain to within a tolerance: a multiple of
 * its noise. So must its colour. */
TUNE(light_noise, 2, 0.1, 10, "mean residuals")
TUNE(light_tint, 0.1, 0, 1, "share")
TUNE(light_misfit, 3, 0, 100, "ratio")
/* The weights of a cell with no texture, and of a gain of 1, against 1 for a textured cell. */
TUNE(light_flat, 0.7, 0, 1, "ratio")
TUNE(light_prior, 0.25, 0.01, 1e9, "ratio")
/* What a textured cell loses beside an outline. One with no texture loses all. */
TUNE(light_beside_outline, 0.85, 0, 1, "share")
TUNE(light_cauchy, 0.1, 0.01, 1, "share")
/* Colours above this may have been clipped, and need not dim with the rest. */
TUNE(highlight, 200, 0, 511, "levels")

/* The noise scale: a multiple of the mean residual, plus a floor. */
TUNE(noise_gain, 1.65, 0.5, 4, "ratio")
TUNE(luma_floor, 0.3, 0.05, 32, "levels")
TUNE(chroma_floor, 0.8, 0.05, 32, "levels")
/* A gust reaches past the pixels that usually move, so noise above a level spreads to others. */
TUNE(spread, 0.65, 0, 1, "share")
TUNE(spread_above, 3, 0, 255, "levels")
TUNE(spread_chroma, 0.2, 0, 1, "ratio")
/* Edges jitter, so a share of the luma range around a pixel is added to its scale. */
TUNE(edge_slack, 0.045, 0, 1, "share")
/* The codec's error: by how much a share of the calm pixels exceed a multiple of their own noise.
 * Residuals above a limit are objects, and so is what exceeds a multiple of the lesser side's.
 * What lies above a dead zone is added to the floor. */
TUNE(codec_share, 0.04, 0.001, 0.5, "share")
TUNE(codec_calm, 3, 0, 255, "levels")
TUNE(codec_noise, 2.7, 0, 8, "mean residuals")
TUNE(codec_limit, 24, 0, 31, "levels")
TUNE(codec_skew, 1, 1, 1e6, "ratio")
TUNE(codec_dead_zone, 1.15, 0, 32, "levels")
TUNE(codec_gain, 1.45, 0, 4, "ratio")
TUNE(codec_rise_time, 0.2, 0.2, 600, "seconds")
TUNE(codec_fall_time, 8, 0.2, 600, "seconds")
/* Reflections and ringing scale with the objects, so a share of their contrast is added too. */
TUNE(object_share, 0.04, 0, 0.5, "share")
TUNE(object_time, 20, 0.2, 3600, "seconds")
TUNE(usual_contrast, 30, 0, 255, "levels")
/* Below this luma, that share and the codec's error fade in proportion, as in Weber's law. Higher
 * finds fainter things in the shade. */
TUNE(dark_level, 80, 0.01, 255, "levels")

/* Lenses and codecs smear an edge, which truly lies at about half its contrast. Further out,
 * ringing and contact shadows reach a smaller share, and so does a codec's trail behind a mover. */
TUNE(wide_halo, 0.24, 0, 1, "share")
TUNE(trail, 0.23, 0, 1, "share")
TUNE(trail_time, 3, 0.01, 60, "seconds")

/* Shadows. Changes within the first are taken for soft ones until shown otherwise. */
TUNE(soft_shadow, 0.25, 0, 1, "share")
TUNE(darkest_shadow, 0.75, 0, 1, "share")
TUNE(soft_prior, 0.8, 0, 1, "share")
TUNE(shadow_prior_weight, 3, 0.1, 1000, "votes")
TUNE(shadow_time, 13, 0.2, 3600, "seconds")
TUNE(shadow_min_residual, 1.5, 0.1, 100, "noise units")
/* The share of the background's texture that must show through, less these standard errors. */
TUNE(shadow_texture, 0.41, 0, 100, "share")
TUNE(shadow_texture_span, 0.15, 0.01, 1, "share")
TUNE(shadow_errors, 3, 0, 10, "ratio")
/* A scene with less colour than this is grey, where a faint object looks just like a shadow. */
TUNE(grey_levels, 3, 0, 255, "levels")
/* A pixel is still shadow with this much change of texture; more of that
 * counts up to a limit, since a shadow's own edge changes the texture. */
TUNE(texture_slack, 0.8, 0, 4, "noise units")
TUNE(texture_limit, 1.3, 0, 100, "noise units")

/* The cut. A tile with fewer squares of 2x2 pixels than this above a level is background outright. */
TUNE(active_level, 1.6, 0, 4, "noise units")
TUNE(active_squares, 2, 1, 64, "squares")
TUNE(threshold, 1.6, 0.1, 10, "noise units")
TUNE(max_evidence, 6, 0.1, 7, "thresholds")
TUNE(evidence_gain, 0.25, 0.01, 1.9, "squares")
/* A square is cheaper across a step in the contrast: by half the way at the knee. */
TUNE(min_square, 0.18, 0, 1, "squares")
TUNE(edge_levels, 7, 0.1, 255, "levels")
TUNE(edge_noise, 1.7, 0, 100, "noise units")
/* A pixel is pinned if it agrees with the mean evidence around it, and that is beyond these. */
TUNE(pin_foreground, 0.6, 0, 10, "thresholds")
TUNE(pin_background, 0.6, 0, 10, "thresholds")
/* The least blob, unless the user chooses: these pixels, plus a share of the frame's. */
TUNE(min_blob, 8, 0, 1000, "pixels")
TUNE(min_blob_share, 0.00002, 0, 0.1, "share")

/* The update. A training frame stands for `replay_step`. */
TUNE(mean_time, 2.5, 0.2, 600, "seconds")
TUNE(noise_time, 2.4, 0.5, 600, "seconds")
TUNE(replay_step, 0.05, 0, 0.2, "seconds")
/* A residual counts as noise only up to a multiple of the noise so far, plus these levels. */
TUNE(clip_noise, 2, 1, 100, "mean residuals")
TUNE(clip_levels, 1.3, 0, 255, "levels")
/* A stored atom is taken from a poorly explained frame, in place of one that is not in use. */
TUNE(store_ratio, 0.72, 0.1, 1000, "ratio")
TUNE(store_usage, 0.1, 0, 1, "weight")
TUNE(new_usage, 0.2, 0, 1, "weight")
TUNE(usage_time, 2, 0.2, 600, "seconds")
/* It holds the residual up to a limit. What the mask hides may be light too, and counts a little. */
TUNE(atom_clip, 15, 0, 255, "levels")
TUNE(atom_hidden_clip, 2, 0, 255, "levels")
/* A pixel is still if its luma has moved by less than these. */
TUNE(still_noise, 3, 0, 7, "mean residuals")
TUNE(still_levels, 4, 0, 32, "levels")
/* Change is measured from a running mean over this time. Higher sees slower motion, and more light. */
TUNE(change_time, 1, 0.001, 60, "seconds")
/* A change counts as recent for this long. Higher bridges longer pauses, and a clock's too. */
TUNE(change_window, 0.1875, 0.0625, 4, "seconds")
/* A blob stirs if this share of it has lately brightened, and as much has darkened. */
TUNE(stir_share, 0.01, 0, 10, "share")
/* It is alive once it has stirred for this long, and is then never absorbed as light. */
TUNE(life_time, 0.5, 0.0625, 1e6, "seconds")

/* Outlines. Edges fainter than this get less than a full vote. */
TUNE(faint_edge, 10, 1, 255, "levels")
/* A blob below both a sharpness and a strength heals, at up to a multiple of the usual rate. */
TUNE(blurred_below, 0.2, 0, 1, "votes a step")
TUNE(blurred_span, 0.1, 0.01, 1, "votes a step")
TUNE(weak_below, 6, 0.1, 1000, "noise units")
TUNE(absorption_weber, 0.02, 0, 1, "share")
TUNE(absorption_rate, 6, 0, 15, "ratio")
TUNE(absorption_rest, 0.125, 0, 15, "seconds")
/* A ghost has been still, and its votes beat multiples of those against, of the steps that moving
 * things hide, and a margin. */
TUNE(rest_time, 0.2, 0.0625, 15, "seconds")
TUNE(ghost_ratio, 1.4, 0, 100, "ratio")
TUNE(ghost_hidden, 0.8, 0, 10, "votes a step")
TUNE(ghost_margin, 8, 0, 1e6, "votes")
TUNE(ghost_margin_per_side, 0.3, 0, 4, "votes")
/* Hidden steps count in full once the background is this old. Higher absorbs more of people. */
TUNE(young_time, 2, 0.001, 60, "seconds")
TUNE(ghost_noise, 4, 0, 255, "levels")
/* A moved object is long still, in full view, and has colours that the background has lost. */
TUNE(moved_rest, 2, 0, 15, "seconds")
TUNE(moved_still, 0.9, 0, 2, "share")
TUNE(max_hidden, 0.15, 0, 1, "share")
TUNE(moved_colours, 0.3, 0, 1, "share")
/* Most scenes and clothes have greys, so they count for less. */
TUNE(grey_match, 0.25, 0, 1, "ratio")

/* Training keeps the frames whose brightness is within these of the first's. */
TUNE(lighting_share, 0.25, 0, 255, "share")
TUNE(lighting_levels, 8, 0, 255, "levels")
TUNE(min_samples, 5, 1, 32, "frames")
/* In each place it takes a share of the frames, those nearest to as many others within a reach,
 * and any that are within a margin of them. A pixel's difference counts between two levels. */
TUNE(calm_share, 0.3, 0, 1, "share")
TUNE(calm_reach, 0.07, 0, 0.5, "share")
TUNE(calm_margin, 1.2, 1, 100, "ratio")
TUNE(motion_from, 3, 0, 255, "levels")
TUNE(motion_to, 23, 0, 255, "levels")
/* The first noise is a multiple of a low quantile of the steps between frames. */
TUNE(step_quantile, 0.2, 0, 1, "share")
TUNE(step_gain, 1.8, 0, 4, "ratio")

/* The tracker. A blob of this share of the frame is alive after `life_time`; smaller ones take
 * longer in proportion. Higher ignores more leaves, and more small animals. */
TUNE(alive_share, 0.003, 0, 1, "share")
/* Two palettes less similar than this belong to different objects. Higher gives more new ids. */
TUNE(same_colours, 0.8, 0, 0.99, "Bhattacharyya coefficient")
/* More new blobs than this are weather. Higher lets light snow raise events. */
TUNE(weather_births, 4, 0, 1e6, "a second")
/* In weather, a blob is large at this multiple of the usual area. Higher asks more time of it. */
TUNE(weather_area_ratio, 10, 1, 1e6, "ratio")
/* It is always large at this share of the frame. Higher asks more time of it among large flakes. */
TUNE(weather_max_share, 0.02, 0, 1, "share")
/* A large blob is a subject once it has been followed for this long. Higher misses short visits. */
TUNE(weather_large_time, 0.4, 0, 60, "seconds")
/* Any other is after this long, unless it falls. Higher misses small, quick animals in weather. */
TUNE(weather_small_time, 1.5, 0, 60, "seconds")
/* Something that sinks faster than this is falling. Higher takes slow flakes for subjects. */
TUNE(fall_speed, 0.05, 0, 1e6, "diagonals a second")
/* A long blob that is thinner than this is a strand. Higher takes in snakes and sticks too. */
TUNE(strand_thickness, 0.05, 0, 1, "lengths")
/* A blob below this share of an object is a sliver of it. Higher loses what is mostly hidden. */
TUNE(sliver_share, 0.15, 0, 1, "share")
// clang-format on
