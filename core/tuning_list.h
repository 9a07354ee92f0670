/* TUNE(name, default, min, max, unit), included once for each use.
 *
 * A level is one step of an 8-bit input, and a noise unit is a residual over its noise scale. The
 * code is safe anywhere in a range; tests/accuracy/vary shows what the scores do there. */
// clang-format off

/* Stabilisation. One point's cost is capped so that foreground counts the same at any shift. */
TUNE(shift_max_cost, 40, 1, 255, "levels")
TUNE(shift_min_detail, 16, 0, 255, "levels")
TUNE(shift_in_place_cost, 5, 0, 255, "levels")
TUNE(shift_min_points, 32, 1, 256, "points")
/* Foliage and large objects can favour a shift slightly; shake does so by far. */
TUNE(shift_margin, 0.75, 0, 1, "ratio")
/* A camera that has pointed elsewhere for this long has been moved, not shaken. */
TUNE(max_displaced_time, 5, 0, 3600, "seconds")

/* The fit. The l1 penalty is about what chance gives a useless atom of unit length. */
TUNE(atom_penalty, 0.6, 0.01, 10, "noise units")
TUNE(cauchy_scale, 2, 0.5, 100, "noise units")
TUNE(fit_min_gain, 0.02, 0, 1, "squared noise units")
/* The residual ratio compares this quantile, which foreground rarely reaches, with pure noise's. */
TUNE(ratio_quantile, 0.3, 0.05, 0.9, "share")
TUNE(noise_quantile, 0.19, 0.05, 1, "noise units")
TUNE(clip_margin, 3, 0, 32, "levels")
/* A scene change. A flash or a glitch must not cost the background. */
TUNE(scene_change_ratio, 6, 1, 1000, "ratio")
TUNE(max_flash, 2, 0, 100, "frames")

/* The weights. The noise scale is a multiple of the mean residual, plus a floor. */
TUNE(noise_gain, 2, 0.5, 8, "ratio")
TUNE(luma_floor, 3, 0.1, 32, "levels")
TUNE(chroma_floor, 2, 0.1, 32, "levels")
TUNE(square_penalty, 1, 0, 8, "noise units")
/* Edges jitter, so a share of the luma range around a pixel is added to its noise. */
TUNE(edge_slack, 0.05, 0, 1, "share")
/* A change of luma within these shares may be a shadow or a reflection. Then only part of it
 * counts, plus multiples of going beyond the limits, of a change of hue, and of texture. */
TUNE(darkest_shadow, 0.25, 0, 1, "share")
TUNE(brightest_glow, 0.15, 0, 1, "share")
TUNE(shadow_kept, 0.2, 0, 1, "share")
TUNE(beyond_shadow, 4, 0, 16, "ratio")
TUNE(tint_gain, 2, 0, 16, "ratio")
TUNE(texture_slack, 0.6, 0, 4, "noise units")
/* Lenses and codecs smear an edge, which truly lies at about half its contrast. Further out,
 * ringing and contact shadows reach a smaller share. */
TUNE(halo, 0.45, 0, 1, "share")
TUNE(wide_halo, 0.25, 0, 1, "share")
TUNE(max_evidence, 14, 2, 18, "noise units")
TUNE(sure_demand, 4, 0.1, 40, "noise units")
/* Under a tolerance, the foreground's weights and penalties are scaled by this. */
TUNE(foreground_weight, 0.03, 0.001, 1, "ratio")

/* Clean-up. A blob must be worth these sure pixels, plus a share of the frame's. */
TUNE(min_blob, 12, 0, 1000, "pixels")
TUNE(min_blob_share, 0.00033, 0, 0.1, "share")
TUNE(open_hole_walls, 6, 1, 100, "ratio")

/* The update: time constants, and the rates of a replay, whose frames have no times. */
TUNE(mean_time, 2.6666667, 0.1, 600, "seconds")
TUNE(noise_time, 1.3333334, 0.1, 600, "seconds")
TUNE(replay_mean_rate, 0.05, 0, 0.5, "share")
TUNE(replay_noise_rate, 0.06, 0, 0.15, "share")
/* An atom is stored at intervals, and whenever the residual ratio is high. */
TUNE(store_period, 8, 1, 1000, "frames")
TUNE(store_ratio, 1.8, 1, 100, "ratio")
TUNE(usage_rate, 0.02, 0, 1, "share")
TUNE(new_usage, 0.2, 0, 1, "weight")
/* A pixel is still if its luma has moved by less than these. */
TUNE(still_noise, 3, 0, 7, "mean residuals")
TUNE(still_levels, 4, 0, 32, "levels")
/* Foreground that toggles this much is foliage or a screen. Toggling in every frame scores 224. */
TUNE(flicker_level, 50, 0, 255, "score")
/* Noise rises faster than it falls, since its peaks are what raise false alarms. */
TUNE(noise_rise, 1.3, 1, 6, "ratio")
TUNE(flicker_rise, 6, 1, 10, "ratio")
/* A residual above these may be an object too faint to find, and moves the mean less. */
TUNE(doubt_noise, 2.5, 0, 100, "mean residuals")
TUNE(doubt_levels, 3, 0, 255, "levels")
/* A residual counts as noise only up to multiples of the last step, and of the noise so far. */
TUNE(max_per_step, 3.5, 0, 100, "ratio")
TUNE(clip_noise, 2.3, 1, 100, "mean residuals")
TUNE(clip_levels, 2, 0, 255, "levels")

/* Ghosts. Foreground is tested once it has been still for `rest_time`. */
TUNE(rest_time, 0.75, 0.0625, 15, "seconds")
TUNE(startup_time, 3, 0, 60, "seconds")
TUNE(faint_edge, 10, 1, 255, "levels")
TUNE(ghost_ratio, 1.4, 0, 100, "ratio")
TUNE(ghost_margin, 8, 0, 1e6, "votes")
TUNE(ghost_margin_per_side, 0.3, 0, 4, "votes")
TUNE(ghost_noise, 4, 0, 255, "levels")
/* A patch of light covers a share of the frame, and fades out along a share of its outline. */
TUNE(min_patch, 0.01, 0, 1, "share")
TUNE(patch_fades, 0.7, 0, 1, "share")
/* A moved object is long still, in full view, and has colours that the background has lost. */
TUNE(moved_rest, 2, 0, 15, "seconds")
TUNE(moved_still, 0.9, 0, 2, "share")
TUNE(max_hidden, 0.15, 0, 1, "share")
TUNE(moved_colours, 0.3, 0, 1, "share")
TUNE(grey_match, 0.25, 0, 1, "ratio")
TUNE(departed_match, 0.5, 0, 1, "ratio")
TUNE(departed_time, 20, 2, 3600, "seconds")

/* Training keeps the frames whose brightness is within these of the first's. */
TUNE(lighting_share, 0.25, 0, 255, "share")
TUNE(lighting_levels, 8, 0, 255, "levels")
TUNE(min_samples, 5, 1, 32, "frames")
// clang-format on
