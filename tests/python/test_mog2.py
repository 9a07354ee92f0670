"""createBackgroundSubtractor, used as OpenCV's MOG2 is."""
import pickle
import unittest
import warnings

import cv2
import numpy as np

import proxflow
from scenes import FRAMES, masks_of


class Mog2(unittest.TestCase):
    def test_it_has_mog2s_getters_and_setters_and_warns_once(self):
        theirs = cv2.createBackgroundSubtractorMOG2(300, 25, False)
        ours = proxflow.createBackgroundSubtractor(300, 25, False)
        names = [name[3:] for name in dir(theirs) if name.startswith("set")]
        self.assertEqual(len(names), 12)
        for name in names:
            self.assertAlmostEqual(getattr(ours, "get" + name)(),
                                   getattr(theirs, "get" + name)(), 6)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                for _ in range(2):
                    getattr(ours, "set" + name)(1)
            self.assertEqual(getattr(ours, "get" + name)(), 1)
            self.assertEqual(
                [warning.filename for warning in caught],
                [] if name in ("History", "VarThreshold") else [__file__])
        self.assertEqual(pickle.loads(pickle.dumps(ours)).getNMixtures(), 1)

    def test_the_defaults_give_the_usual_masks_without_a_warning(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            masks = masks_of(FRAMES, proxflow.createBackgroundSubtractor())
        np.testing.assert_array_equal(masks, masks_of(FRAMES))

    def test_a_higher_threshold_finds_less(self):
        faint = FRAMES[54].copy()
        faint[10:30, 10:30, 0] += 25
        for threshold, is_found in (16, True), (1600, False):
            subtractor = proxflow.createBackgroundSubtractor(500, threshold)
            masks_of(FRAMES[:54], subtractor)
            self.assertEqual(subtractor.apply(faint).any(), is_found)

    def test_history_or_the_rate_sets_how_long_a_still_thing_stays(self):
        for history, rate, stays in ((500, -1, True), (10, -1, False),
                                     (500, 0.1, False), (10, 0, True)):
            subtractor = proxflow.createBackgroundSubtractor(history)
            masks_of(FRAMES[:55], subtractor)
            masks = [subtractor.apply(FRAMES[70], None, rate)
                     for _ in range(40)]
            self.assertEqual((masks[0].any(), masks[-1].any()), (True, stays))

    def test_a_rate_of_1_makes_the_frame_the_background(self):
        for rate in 0, -1, 0.001:
            subtractor = proxflow.createBackgroundSubtractor()
            masks_of(255 - FRAMES, subtractor)
            subtractor.apply(FRAMES[0], learningRate=1)
            for frame, area in (FRAMES[1], 0), (FRAMES[70], 200):
                mask = subtractor.apply(frame, learningRate=rate)
                self.assertEqual(np.count_nonzero(mask), area)

    def test_a_new_size_starts_again(self):
        subtractor = proxflow.createBackgroundSubtractor()
        masks_of(FRAMES[:, :40], subtractor)
        with self.assertWarnsRegex(UserWarning, "size"):
            masks = masks_of(FRAMES, subtractor)
        np.testing.assert_array_equal(masks, masks_of(FRAMES))
