"""The installed package, against the C examples and the known answers.

PF_EXAMPLES and PF_TEST_DATA name their folders.
"""
import os
import pathlib
import subprocess
import tempfile
import threading
import unittest

import numpy as np

import proxflow

EXAMPLES = pathlib.Path(os.environ["PF_EXAMPLES"])
DATA = pathlib.Path(os.environ["PF_TEST_DATA"])


def film(count=80, height=48, width=64):
    random = np.random.default_rng(1)
    wall = random.integers(90, 160, (height, width, 3)) + (0, 20, 60)
    frames = (wall + random.integers(0, 4, (count, *wall.shape))).astype("u1")
    for t in range(55, count):
        frames[t, 10:30, 2 * t - 110:2 * t - 100] = (200, 40, 10)
    return frames


FRAMES = film()


def masks_of(frames, subtractor=None):
    subtractor = subtractor or proxflow.BackgroundSubtractor()
    return np.array([subtractor.apply(frame) for frame in frames])


class Subtractor(unittest.TestCase):
    def test_masks_are_those_of_the_c_library(self):
        expected = subprocess.run(
            [EXAMPLES / "separate", "64", "48"], check=True,
            input=FRAMES[..., ::-1].tobytes(), capture_output=True).stdout
        masks = masks_of(FRAMES)
        self.assertEqual(masks.tobytes(), expected)
        self.assertEqual(np.count_nonzero(masks[70]), 200)

    def test_any_strides_and_a_fourth_channel_change_nothing(self):
        wide = np.zeros((80, 48, 200, 4), "u1")
        wide[:, ::-1, :64, :3] = FRAMES
        for frames in (wide[:, ::-1, :64], wide[:, ::-1, :64, :3],
                       np.asfortranarray(FRAMES),
                       FRAMES.repeat(2, 2)[:, :, ::2]):
            np.testing.assert_array_equal(masks_of(frames), masks_of(FRAMES))

    def test_the_background_has_the_frames_own_order_and_depth(self):
        for frames in FRAMES, FRAMES[..., 2]:
            subtractor = proxflow.BackgroundSubtractor()
            self.assertIsNone(subtractor.getBackgroundImage())
            for part in frames[:5], frames[5:]:
                masks = masks_of(part, subtractor)
                np.testing.assert_allclose(subtractor.getBackgroundImage(),
                                           frames[0].astype(int), atol=5)
            self.assertTrue(masks[-1].any())

    def test_reading_ahead_gives_masks_and_objects_from_the_start(self):
        subtractor = proxflow.BackgroundSubtractor()
        subtractor.read_ahead(iter(FRAMES))
        self.assertTrue(masks_of(FRAMES[60:], subtractor)[0].any())
        self.assertEqual(subtractor.objects, [(1, 48, 10, 10, 20, 200, True)])

    def test_settings_take_effect(self):
        roi = np.zeros((48, 64))
        roi[:20] = 1
        for settings, area in (({"min_size": 300}, 0), ({"roi": roi}, 100),
                               ({"train": 75}, 0), ({"threads": 3}, 200)):
            masks = masks_of(FRAMES, proxflow.BackgroundSubtractor(**settings))
            self.assertEqual(np.count_nonzero(masks[70]), area, settings)

    def test_opencvs_arguments(self):
        subtractor = proxflow.BackgroundSubtractor(hold=0.2)
        masks_of(FRAMES[:55], subtractor)
        out = np.empty((48, 64), "u1")
        for _ in range(20):
            self.assertIs(subtractor.apply(FRAMES[70], out, 0), out)
        self.assertTrue(out.any())
        self.assertFalse(masks_of([FRAMES[70]] * 20, subtractor)[-1].any())
        with self.assertWarnsRegex(UserWarning, "learningRate"):
            subtractor.apply(FRAMES[0], learningRate=0.01)
        subtractor.apply(FRAMES[0], learningRate=1)
        self.assertTrue(subtractor.learning)

    def test_a_saved_model_goes_on_exactly(self):
        first, second = (proxflow.BackgroundSubtractor() for _ in range(2))
        masks_of(FRAMES[:60], first)
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "model")
            first.save(path)
            second.load(path)
            path.write_bytes(path.read_bytes()[:-9])
            with self.assertRaisesRegex(proxflow.Error, "model.*damaged"):
                second.load(path)
        np.testing.assert_array_equal(masks_of(FRAMES[60:], second),
                                      masks_of(FRAMES)[60:])
        old = proxflow.BackgroundSubtractor()
        old.load(DATA / "v1-default.model")
        self.assertEqual(old.getBackgroundImage().shape, (16, 24, 3))

    def test_errors_name_their_cause(self):
        subtractor = proxflow.BackgroundSubtractor()
        for frame, words in ((None, "NoneType"), (FRAMES[0] > 2, "bool"),
                             (FRAMES[0, ..., :2], "shape"),
                             (FRAMES[0, :2], "64x2"), (FRAMES[0, :0], "64x0")):
            with self.assertRaisesRegex((TypeError, ValueError), words):
                subtractor.apply(frame)
        subtractor.apply(FRAMES[0])
        with self.assertRaisesRegex(ValueError, "64x40.*64x48"):
            subtractor.apply(FRAMES[0, :40])
        with self.assertRaisesRegex(ValueError, "sensitivity"):
            proxflow.BackgroundSubtractor(sensitivity=0)

    def test_subtractors_in_threads_do_not_disturb_each_other(self):
        results = []
        threads = [threading.Thread(
            target=lambda: results.append(masks_of(FRAMES))) for _ in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        np.testing.assert_array_equal(results, [masks_of(FRAMES)] * 4)


class Sparse(unittest.TestCase):
    def test_one_group_by_hand(self):
        w = proxflow.prox([3, -1, 5], [[0, 1]], 1)
        np.testing.assert_allclose(w, [2, -1, 5])
        self.assertEqual(proxflow.norm(w, [[0, 1], [1]]), 3)
        self.assertEqual(proxflow.dual_norm([3, -1], [[0, 1]]), 4)

    def test_the_builders_match_lists(self):
        u = np.random.default_rng(2).normal(size=(3, 4))
        index = np.arange(12).reshape(3, 4)
        for built, lists in (
                (proxflow.Groups(12).add_runs(11), [range(11), range(1, 12)]),
                (proxflow.Groups(12).add_squares(4, 3),
                 [index[:, :3].flat, index[:, 1:].flat]),
                (proxflow.Groups(12).add_tree([-1, 0, 0]),
                 [[0, 1, 2], [1], [2]])):
            np.testing.assert_allclose(proxflow.prox(u.ravel(), built, 0.5),
                                       proxflow.prox(u.ravel(), lists, 0.5))

    def test_fista_reaches_a_fixed_point(self):
        random = np.random.default_rng(3)
        X, y = random.normal(size=(20, 30)).T, random.normal(size=30)
        groups = proxflow.Groups(20).add_runs(2)
        w, _, gap, _ = proxflow.fista(X, y, groups, 2, tolerance=1e-12)
        self.assertLessEqual(gap, 1e-12)
        np.testing.assert_allclose(
            proxflow.prox(w + X.T @ (y - X @ w), groups, 2), w, atol=1e-4)
        with self.assertRaisesRegex(proxflow.Error, "gap"):
            proxflow.fista(X, y, groups, 2, max_iterations=1)

    def test_errors_name_their_cause(self):
        for u, groups, words in (([1], [[1]], "group 0"),
                                 ([1], [[0], [-1]], "group 1"),
                                 ([np.nan], [[0]], "NaN|finite"),
                                 ([1], [[0.5]], "whole"),
                                 ([1], proxflow.Groups(2), "2 variables")):
            with self.assertRaisesRegex((TypeError, ValueError), words):
                proxflow.prox(u, groups, 1)


if __name__ == "__main__":
    unittest.main()
