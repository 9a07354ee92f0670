"""The subtractor, against the C examples and the program.

PF_EXAMPLES and PF_TEST_DATA name their folders, and PROXFLOW the program.
"""
import copy
import json
import multiprocessing
import os
import pathlib
import pickle
import subprocess
import sys
import tempfile
import threading
import unittest

import cv2
import numpy as np

import proxflow
from scenes import FRAMES, film, masks_of

EXAMPLES = pathlib.Path(os.environ["PF_EXAMPLES"])
DATA = pathlib.Path(os.environ["PF_TEST_DATA"])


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
        for frame, words in ((None, "NoneType"),
                             (FRAMES[0].astype("i8"), "int64"),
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

    def test_settings_can_be_changed_between_frames(self):
        roi = np.zeros((48, 64))
        roi[:20] = 1
        subtractor = proxflow.BackgroundSubtractor()
        masks_of(FRAMES[:66], subtractor)
        for frame, (name, value, area) in zip(FRAMES[66:], (
                ("roi", roi, 100), ("roi", None, 200), ("min_size", 300, 0),
                ("min_size", 0, 200), ("lambda_", 1e4, 0))):
            setattr(subtractor, name, value)
            self.assertEqual(np.count_nonzero(subtractor.apply(frame)), area,
                             name)
        with self.assertRaisesRegex(proxflow.Error, "roi has the shape"):
            subtractor.roi = roi.T
        with self.assertRaisesRegex(proxflow.Error, "hold"):
            subtractor.hold = -1
        with self.assertRaisesRegex(AttributeError, "threads"):
            subtractor.threads = 2
        self.assertEqual((subtractor.roi, subtractor.hold), (None, 60))
        subtractor.roi = roi
        with self.assertRaisesRegex(ValueError, "read-only"):
            subtractor.roi[0] = 0

    def test_the_frames_read_ahead_may_come_from_code_that_uses_it(self):
        subtractor = proxflow.BackgroundSubtractor()

        def frames():
            for frame in FRAMES:
                subtractor.getBackgroundImage()
                subtractor.hold = copy.copy(subtractor).hold
                yield frame

        thread = threading.Thread(target=subtractor.read_ahead,
                                  args=[frames()], daemon=True)
        thread.start()
        thread.join(60)
        self.assertFalse(thread.is_alive())
        self.assertTrue(subtractor.apply(FRAMES[60]).any())

    def test_a_rate_of_0_ends_learning(self):
        for first_rate in 1, 0, -1:
            subtractor = proxflow.BackgroundSubtractor()
            self.assertFalse(subtractor.apply(FRAMES[0], None, first_rate)
                             .any())
            for _ in range(60):
                mask = subtractor.apply(FRAMES[70], learningRate=0)
                self.assertEqual(np.count_nonzero(mask), 200)


class Frames(unittest.TestCase):
    def test_the_usual_deep_ranges_give_the_masks_of_8_bits(self):
        expected = masks_of(FRAMES)
        wide = FRAMES.astype("u2")
        for frames in (wide, wide * 257, (wide * 257).astype(">u2"),
                       FRAMES.astype("f4"), FRAMES.astype("f2"), FRAMES / 255):
            subtractor = proxflow.BackgroundSubtractor()
            np.testing.assert_array_equal(masks_of(frames, subtractor),
                                          expected)
            background = subtractor.getBackgroundImage()
            self.assertEqual(background.dtype, frames.dtype)
            np.testing.assert_allclose(background, frames[0], rtol=0.06)

    def test_narrow_ranges_are_stretched(self):
        grey = FRAMES[..., 2]
        holed = grey / 100 - 30
        holed[:, 0, 0] = np.nan
        for frames in grey.astype("u2") + 30000, grey * 1e-6, holed:
            self.assertEqual(np.count_nonzero(masks_of(frames)[70]), 200)

    def test_values_that_leave_the_range_draw_a_warning(self):
        frames = FRAMES.astype("f4")
        frames[0] = 0
        with self.assertWarnsRegex(UserWarning, "value_range"):
            self.assertEqual(np.count_nonzero(masks_of(frames)[70]), 200)
        given = proxflow.BackgroundSubtractor(value_range=(0, 255))
        np.testing.assert_array_equal(masks_of(frames, given),
                                      masks_of(frames.astype("u1")))

    def test_a_umat_gives_a_umat(self):
        for subtractor in (proxflow.BackgroundSubtractor(),
                           proxflow.createBackgroundSubtractor()):
            masks_of(map(cv2.UMat, FRAMES[:69]), subtractor)
            out = cv2.UMat(48, 64, cv2.CV_8U)
            mask = subtractor.apply(cv2.UMat(FRAMES[69]))
            subtractor.apply(FRAMES[70], out)
            self.assertEqual([np.count_nonzero(m.get()) for m in (mask, out)],
                             [200, 200])

    def test_results_of_a_working_size_are_at_the_frames_size(self):
        roi = np.zeros((144, 192))
        roi[:60] = 1
        large = FRAMES.repeat(3, 1).repeat(3, 2)
        subtractor = proxflow.BackgroundSubtractor(size=(64, 48), roi=roi,
                                                   min_size=400)
        expected = np.zeros((144, 192), "u1")
        expected[30:60, 144:174] = 255
        # Interpolation rounds off the corners.
        self.assertLessEqual(
            np.count_nonzero(masks_of(large, subtractor)[-1] != expected), 4)
        self.assertEqual(subtractor.objects, [(1, 144, 30, 30, 30, 900, True)])
        self.assertEqual(subtractor.getBackgroundImage().shape, (144, 192, 3))

    def test_4k_frames_take_little_memory(self):
        script = """if True:
            import numpy as np, proxflow
            subtractor = proxflow.createBackgroundSubtractor(train=3)
            frame = np.full((2160, 3840, 3), 100, "u1")
            for _ in range(4):
                subtractor.apply(frame)
            frame[400:800, 400:800] = (200, 40, 10)
            assert abs(np.count_nonzero(subtractor.apply(frame)) - 16e4) < 999
            print(open("/proc/self/status").read().split("VmHWM:")[1])"""
        output = subprocess.check_output([sys.executable, "-c", script])
        self.assertLess(int(output.split()[0]), 250_000)


COPIERS = (copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it)))


class Copies(unittest.TestCase):
    def test_a_copy_goes_on_exactly_and_leaves_the_original_alone(self):
        for frames, settings in ((FRAMES, {"roi": np.tri(48, 64, 30)}),
                                 (FRAMES / 300, {"size": (32, 24)})):
            expected = masks_of(frames,
                                proxflow.BackgroundSubtractor(**settings))
            for at, copier in zip((0, 20, 40, 50, 65, 70), COPIERS * 2):
                original = proxflow.BackgroundSubtractor(**settings)
                masks_of(frames[:at], original)
                for subtractor in copier(original), original:
                    np.testing.assert_array_equal(
                        masks_of(frames[at:], subtractor), expected[at:])

    def test_a_copy_goes_on_with_the_event_under_new_ids(self):
        original = proxflow.BackgroundSubtractor()
        masks_of(FRAMES[:70], original)
        twin = copy.copy(original)
        self.assertEqual(twin.objects, original.objects)
        self.assertEqual(twin.current_event, original.current_event)
        for subtractor, thing in (original, 1), (twin, 2):
            masks_of(FRAMES[70:], subtractor)
            self.assertEqual(subtractor.objects[0].id, thing)
        self.assertEqual(twin.flush(), original.flush())
        self.assertEqual([event[:2] for event in twin.events], [(2.2, 3.2)])

    def test_a_forked_child_may_drop_it_or_go_on_with_it(self):
        expected = masks_of(FRAMES)

        def go_on(at):
            np.testing.assert_array_equal(masks_of(FRAMES[at:], held.pop()),
                                          expected[at:])

        for at, task in (60, lambda _: held.clear()), (60, go_on), (9, go_on):
            held = [proxflow.BackgroundSubtractor(threads=2)]
            masks_of(FRAMES[:at], held[0])
            child = multiprocessing.get_context("fork").Process(
                target=task, args=[at], daemon=True)
            child.start()
            child.join(60)
            self.assertEqual(child.exitcode, 0)
            go_on(at)


def program_events(frames, *options):
    with tempfile.TemporaryDirectory() as folder:
        for index, frame in enumerate(frames):
            cv2.imwrite(f"{folder}/{index:04}.png", frame)
        lines = subprocess.check_output(
            [os.environ["PROXFLOW"], "run", folder, "--no-window", "--quiet",
             "--rate", "25", "--events", "-", *options]).splitlines()
    return [tuple(json.loads(line)[name] for name in proxflow.Event._fields)
            for line in lines]


class Events(unittest.TestCase):
    def test_they_are_those_of_the_program(self):
        frames = np.concatenate([film(), film(), film(30)])
        for zoom, count, options, settings in (
                (1, 2, [], {}),
                (1, 1, ["--event-gap", "3"], {"event_gap": 3}),
                (1, 0, ["--event-length", "2"], {"event_length": 2}),
                (2, 2, ["--size", "64x48"], {"size": (64, 48)})):
            video = frames.repeat(zoom, 1).repeat(zoom, 2)
            subtractor = proxflow.BackgroundSubtractor(**settings)
            subtractor.read_ahead(video)
            masks_of(video, subtractor)
            self.assertEqual(subtractor.flush(),
                             program_events(video, *options))
            self.assertEqual(len(subtractor.events), count)

    def test_one_gap_in_time_is_not_motion(self):
        subtractor = proxflow.BackgroundSubtractor()
        subtractor.read_ahead(FRAMES[:50])
        for index in range(40):
            subtractor.apply(FRAMES[70], interval=0.6 if index == 20 else 0.04)
        self.assertEqual(len(subtractor.objects), 1)
        self.assertEqual(subtractor.flush(), [])
