/* The constants of the default model and the tracker: TUNE(name, default, min, max, unit).
 *
 * A level is one step of an 8-bit input. A pixel's noise is its running mean residual, and a noise
 * unit is a residual over its noise scale. docs/method.md explains the stages.
 *
 * The code is safe anywhere in a range, and the end of a range often turns a rule off. That is how
 * tests/accuracy/ablate.py measures each rule on real video, and tests/unit/rules.c on drawn. */
// clang-format off

/* ---- Shared by several stages ---- */

/* The time constant of the background, the noise and all else that is kept for each pixel. Higher
 * follows the light more slowly, and is steadier. */
TUNE(learning_time, 2.5, 0.5, 600, "seconds")
/* That of what is known of the whole scene: its codec, its objects and their shadows. Higher is
 * steadier, and slower to follow a change of scene. */
TUNE(memory_time, 10, 0.2, 3600, "seconds")
/* That of changes, displacements and births. Higher sees slower motion, and more of the light. */
TUNE(recent_time, 1, 0.001, 60, "seconds")
/* A pixel is at rest once it has not changed for this long. Higher bridges longer pauses in a
 * subject's motion, and keeps ghosts for longer. */
TUNE(rest_time, 0.2, 0.0625, 4, "seconds")
/* Noise below this is a sensor's, and above it is motion. Higher takes foliage for calm. */
TUNE(calm_noise, 3, 0, 255, "levels")
/* A residual beyond this multiple of the pixel's noise is an outlier. Higher overlooks faint motion
 * and small codec errors. */
TUNE(outlier_noise, 2.7, 0, 4, "ratio")
/* Lumas this close count as the same, whatever the noise. Higher takes more for still. */
TUNE(still_levels, 4, 0, 32, "levels")
/* A difference this large is an object, and no error of the codec. Higher lets faint objects raise
 * the noise scale. */
TUNE(object_levels, 22, 0, 31, "levels")
/* At least this share of the pixels, or of the training frames in one place, shows background.
 * Higher is steadier, and is misled sooner by a crowd. */
TUNE(background_share, 0.3, 0.05, 1, "share")

/* ---- Following the camera ---- */

/* An edge must exceed its noise by this much to be a landmark. Higher leaves faint scenes
 * unaligned. */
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
/* It does so too after resting elsewhere for this long. Higher leaves a bumped camera's new edge
 * unwatched for longer. */
TUNE(max_displaced_time, 5, 0, 3600, "seconds")

/* ---- Fitting w ---- */

/* The l1 penalty on an atom of unit length. Higher uses fewer atoms, and explains less. */
TUNE(atom_penalty, 1.5, 0.01, 1e6, "noise units")
/* The scale of the Cauchy weights. Higher lets objects pull on the background. */
TUNE(cauchy_scale, 2, 0.5, 100, "noise units")
/* Pixels this near to black or white are left out of the sample, since they look the same in any
 * light. Higher leaves less to fit. */
TUNE(clip_margin, 3, 0, 32, "levels")
/* The scene has changed if the typical residual, times the change of brightness, is this multiple
 * of the usual one. Higher keeps a wrong background for longer. */
TUNE(scene_change_ratio, 4.5, 1, 1000, "ratio")
/* A change that lasts no longer than this is a flash. Higher restarts later. */
TUNE(max_flash, 2, 0, 100, "frames")

/* ---- The local light ---- */

/* A cell's texture may differ from a pure gain's by this multiple of its noise. Higher takes faint
 * objects for light. */
TUNE(light_noise, 2.2, 0.1, 10, "ratio")
/* A cell's colour, and its gain beside its neighbours', may be out by this share. Higher follows
 * sharper and more coloured light, and so some objects too. */
TUNE(light_tolerance, 0.1, 0.01, 1, "share")
/* How fast a cell loses weight as its texture misfits. Higher trusts fewer cells. */
TUNE(light_misfit, 3, 0, 100, "ratio")
/* The weight of a cell with no texture, where a textured one has 1. Higher takes plain objects for
 * light. */
TUNE(light_flat, 0.7, 0, 1, "ratio")
/* The weight of a gain of 1. Higher follows less of the light. */
TUNE(light_prior, 0.25, 0.01, 1e9, "ratio")
/* The share of its weight that a textured cell loses beside an outline. Higher keeps hard shadows
 * out of the light, and leaves more to be guessed around objects. */
TUNE(light_beside_outline, 0.85, 0, 1, "share")
/* Colours above this may have been clipped, and need not dim with the rest. Higher takes more
 * highlights for objects. */
TUNE(highlight, 200, 0, 511, "levels")

/* ---- The noise scale ---- */

/* The scale is this multiple of the noise, plus the terms below. Higher misses more wherever the
 * picture is noisy. */
TUNE(noise_gain, 1.65, 0.5, 4, "ratio")
/* The least scale of luma. Higher misses faint objects in clean video. */
TUNE(luma_floor, 0.3, 0.05, 32, "levels")
/* The least scale of colour. Higher misses faint tints. */
TUNE(chroma_floor, 0.8, 0.05, 32, "levels")
/* A gust reaches past the pixels that usually move, so this share of their noise spreads to those
 * nearby. Higher is quieter beside foliage, and blinder. */
TUNE(spread, 0.65, 0, 1, "share")
/* The share of that which colour gets. Higher misses coloured objects against foliage. */
TUNE(spread_chroma, 0.2, 0, 1, "share")
/* Edges jitter, so this share of the range of luma around a pixel is added. Higher cuts objects
 * where they cross the background's edges. */
TUNE(edge_slack, 0.045, 0, 1, "share")
/* The codec's error is what this share of the calm pixels exceed. Higher gives a lower estimate. */
TUNE(codec_share, 0.04, 0.001, 0.5, "share")
/* Rounding alone makes errors up to this, which therefore do not count as the codec's, and never
 * as outliers. Higher leaves more of a codec's blocks in the mask. */
TUNE(rounding_levels, 1.2, 0, 32, "levels")
/* This multiple of the codec's error is added. Higher misses more in compressed video. */
TUNE(codec_gain, 1.45, 0, 4, "ratio")
/* The time constant of a rise in that error. Higher lets a key frame's blocks through. */
TUNE(codec_rise_time, 0.2, 0.2, 600, "seconds")
/* Reflections and ringing scale with the objects, so this share of their usual contrast is added.
 * Higher misses faint objects in a scene that has strong ones. */
TUNE(object_share, 0.04, 0, 0.5, "share")
/* That contrast, until objects have been seen. Higher misses a faint first visitor. */
TUNE(usual_contrast, 30, 0, 255, "levels")
/* Below this luma, the last two terms fade in proportion, as in Weber's law. Higher finds fainter
 * things in the shade, and more noise. */
TUNE(dark_level, 80, 0.01, 255, "levels")
/* A contrast below this share of a nearby or recent one is its ringing or its trail, and fades.
 * Higher trims objects, and loses their fainter parts. */
TUNE(halo, 0.22, 0, 1, "share")

/* ---- Shadows ---- */

/* Darkening by up to this share is taken for shadow until shown otherwise. Higher loses more grey
 * objects. */
TUNE(soft_shadow, 0.25, 0, 1, "share")
/* No darkening by more than this is shadow. Higher can lose black objects. */
TUNE(darkest_shadow, 0.75, 0, 1, "share")
/* The share of the texture that is assumed to show through a soft shadow. Higher takes longer to
 * unlearn. */
TUNE(soft_prior, 0.8, 0, 1, "share")
/* The weight of that assumption. Higher needs more shadows before it believes in hard ones. */
TUNE(shadow_prior_weight, 3, 0.1, 1000, "votes")
/* A ratio starts to count as shadow if this share of the texture shows through. Higher keeps more
 * shadows in the mask. */
TUNE(shadow_texture, 0.41, 0, 100, "share")
/* It counts in full at this much more. Higher discounts doubtful ratios less. */
TUNE(shadow_texture_span, 0.15, 0.01, 1, "share")
/* The measured share is first lowered by this many standard errors. Higher needs more votes. */
TUNE(shadow_errors, 3, 0, 10, "ratio")
/* Shadows count for less in a scene with less colour than this, where a faint object looks just
 * like one. Higher keeps the shadows of drab scenes. */
TUNE(grey_levels, 3, 0, 255, "levels")
/* A shadowed pixel's texture may change by this much. Higher loses objects as dark as a shadow. */
TUNE(texture_slack, 0.8, 0, 4, "noise units")
/* More than that is evidence, up to this much. Higher keeps the edges of shadows. */
TUNE(texture_limit, 1.3, 0, 100, "noise units")

/* ---- The cut ---- */

/* The residual at which a wide patch is foreground. Higher finds less. */
TUNE(threshold, 1.6, 0.1, 4, "noise units")
/* What one threshold of evidence pays towards an outline. Higher keeps smaller and thinner
 * things, and more specks. */
TUNE(evidence_gain, 0.25, 0.01, 1.9, "squares")
/* The penalty of a square that lies across a sharp step in the contrast. Higher rounds corners and
 * drops thin limbs. */
TUNE(min_square, 0.18, 0, 1, "squares")
/* An edge below this is faint: it makes a square less than half as much cheaper, and has less than
 * half a vote on an outline. Higher smooths faint objects more. */
TUNE(faint_edge, 10, 1, 255, "levels")
/* For a square, this much is added to that. Higher smooths more where there is noise. */
TUNE(edge_noise, 1.7, 0, 100, "noise units")
/* A pixel is pinned if it agrees with the mean evidence around it, and that is this far from the
 * threshold. Higher leaves more to the max-flow. */
TUNE(pin_margin, 0.6, 0, 10, "thresholds")
/* Clean-up drops blobs below this, unless the user chooses a size. Higher loses far figures. */
TUNE(min_blob, 8, 0, 1000, "pixels")
/* This share of the frame is added to that. Higher loses small things in large frames. */
TUNE(min_blob_share, 0.00002, 0, 0.1, "share")

/* ---- Learning ---- */

/* A residual counts as noise only up to this multiple of the noise so far. Higher lets passing
 * shadows blind a lane. */
TUNE(clip_noise, 2, 1, 100, "ratio")
/* A frame whose typical residual is this multiple of the usual one may become a stored atom.
 * Higher stores fewer lightings. */
TUNE(store_ratio, 0.72, 0.1, 1000, "ratio")
/* It replaces an atom whose mean weight is below this. Higher replaces atoms sooner. */
TUNE(store_usage, 0.1, 0, 0.5, "weight")
/* It holds the residual up to this limit. Higher lets missed objects into the dictionary. */
TUNE(atom_clip, 15, 0, 255, "levels")
/* The same limit under the mask. Higher lets the objects in. */
TUNE(atom_hidden_clip, 2, 0, 255, "levels")
/* A blob stirs if this share of it has lately brightened, and as much has darkened. Higher
 * overlooks an animal that hardly moves. */
TUNE(stir_share, 0.01, 0, 10, "share")
/* It is alive once it has stirred for this long, and is then never absorbed as light. Higher loses
 * blurred animals. */
TUNE(life_time, 0.5, 0.0625, 1e6, "seconds")
/* A blob whose outline is less sharp than this is blurred. Higher absorbs more soft subjects. */
TUNE(blurred_below, 0.2, 0.01, 1, "votes a step")
/* One whose mean residual is below this is weak. Higher absorbs stronger ones. */
TUNE(weak_below, 6, 0.1, 1000, "noise units")
/* For that test, this share of the luma is added to the scale, as light changes bright things
 * most. Higher absorbs more on bright ground. */
TUNE(absorption_weber, 0.02, 0, 1, "share")
/* A blurred, weak blob is learned at up to this multiple of the usual rate. Higher clears drifting
 * light sooner, and eats subjects before they count as alive. */
TUNE(absorption_rate, 6, 0, 15, "ratio")

/* ---- Ghosts and moved objects ---- */

/* A ghost's votes for "removed" are this multiple of those for "appeared". Higher keeps ghosts on
 * cluttered ground. */
TUNE(ghost_ratio, 1.4, 0, 100, "ratio")
/* Each step of its outline that a moving thing hides is this much of a vote against. Higher keeps
 * a ghost until its owner has left it. */
TUNE(ghost_hidden, 0.8, 0, 10, "votes a step")
/* It must win by this many votes. Higher keeps small ghosts. */
TUNE(ghost_margin, 15, 0, 1e6, "votes")
/* And by this many more for each pixel of its side. Higher keeps large ghosts, and fewer people are
 * taken for one. */
TUNE(ghost_margin_per_side, 0.2, 0, 4, "votes")
/* A moved object has been still for this long. Higher keeps it in the mask for longer. */
TUNE(moved_rest, 2, 0, 15, "seconds")
/* At most this share of it stirs, or of its outline is hidden. Higher absorbs people at rest. */
TUNE(moved_doubt, 0.12, 0, 1, "share")
/* If it has been alive, at least this share of the votes on its outline are for "removed".
 * Higher keeps moved things in the mask, and lower absorbs animals that rest on like colours. */
TUNE(moved_votes, 0.15, 0, 1, "share")
/* This share of it has colours that it covers in the background. Higher absorbs fewer. */
TUNE(moved_colours, 0.3, 0, 1, "share")
/* Most scenes and clothes have greys, which count for only this much. Higher absorbs people in
 * grey video. */
TUNE(grey_match, 0.25, 0, 1, "ratio")

/* ---- Training ---- */

/* Frames are kept if their brightness is within this share of the first's. Higher mixes
 * lightings. */
TUNE(lighting_share, 0.25, 0, 255, "share")
/* No choice of frames leaves fewer than this. Higher more often takes them all. */
TUNE(min_samples, 5, 1, 32, "frames")
/* Frames are compared over this share of the picture around each block. Higher finds large
 * lingerers, and misses small ones. */
TUNE(consensus_reach, 0.07, 0, 0.5, "share")
/* A frame joins those that agree best if it is within this ratio of them. Higher is nearer to the
 * plain median. */
TUNE(consensus_margin, 1.2, 1, 1e6, "ratio")
/* The first noise comes from this quantile of the steps between frames. Higher takes traffic for
 * noise. */
TUNE(step_quantile, 0.2, 0, 1, "share")
/* It is this multiple of that. Higher starts quieter, and blinder. */
TUNE(step_gain, 1.8, 0, 4, "ratio")
/* Each training frame that is replayed stands for this long. Higher weighs the last ones more. */
TUNE(replay_step, 0.05, 0, 0.2, "seconds")

/* ---- The tracker ---- */

/* A blob of this share of the frame is alive after `life_time`; smaller ones take longer in
 * proportion. Higher ignores more leaves, and more small animals. */
TUNE(alive_share, 0.003, 0, 1, "share")
/* Steady motion must cover this distance. Higher misses short, small visits. */
TUNE(steady_pixels, 6, 0, 1000, "pixels")
/* A box whose sides both go this far one way has moved. Higher misses someone who brushes past the
 * lens. */
TUNE(displacement_share, 0.07, 0, 1000, "diagonals")
/* Two palettes less similar than this belong to different objects. Higher gives more new ids. */
TUNE(same_colours, 0.8, 0, 0.99, "Bhattacharyya coefficient")
/* A blob below this share of an object is a sliver of it. Higher loses what is mostly hidden. */
TUNE(sliver_share, 0.15, 0, 1, "share")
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
/* A long blob that is thinner than this is a strand of web. Higher takes in snakes and sticks. */
TUNE(strand_thickness, 0.05, 0, 1, "lengths")
// clang-format on
