"""The prox, the norms, and the forms that groups and arrays come in."""
import copy
import pickle
import unittest
import warnings

import numpy as np
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import proxflow
from reference import minimise

RUNS = [[0, 1], [1, 2], [2, 3]]
MATRIX = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1], [0, 0, 1]])
U = np.random.default_rng(4).normal(size=(4, 2)) * 2
COLUMNS = np.column_stack([proxflow.prox(u, RUNS, 0.5) for u in U.T])


class Sparse(unittest.TestCase):
    def test_one_group_by_hand(self):
        w = proxflow.prox([3, -1, 5], [[0, 1]], 1)
        assert_allclose(w, [2, -1, 5])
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
            assert_allclose(proxflow.prox(u, built, 0.5).ravel(),
                            proxflow.prox(u.ravel(), lists, 0.5))

    def test_errors_name_their_cause(self):
        for u, groups, words in (([1], [[1]], "group 0"),
                                 ([1], [[0], [-1]], "group 1"),
                                 ([np.nan], [[0]], "NaN|finite"),
                                 ([1], [[0.5]], "whole"),
                                 ([1], proxflow.Groups(2), "2 variables")):
            with self.assertRaisesRegex((TypeError, ValueError), words):
                proxflow.prox(u, groups, 1)

    def test_each_vector_along_an_axis_is_solved_by_itself(self):
        assert_allclose(proxflow.prox(U, RUNS, 0.5, axis=0), COLUMNS)
        assert_allclose(proxflow.prox(U.T, RUNS, 0.5, axis=-1), COLUMNS.T)
        assert_allclose(proxflow.prox(U, proxflow.Groups(4, RUNS), 0.5),
                        COLUMNS)
        assert_allclose(proxflow.prox(np.tile(U, 10000), RUNS, 0.5, 0),
                        np.tile(COLUMNS, 10000), atol=1e-12)
        for measure in proxflow.norm, proxflow.dual_norm:
            assert_allclose(measure(U, RUNS, axis=0),
                            [measure(u, RUNS) for u in U.T])

    def test_a_matrix_that_could_be_either_is_refused(self):
        for call in (lambda: proxflow.prox(U, RUNS, 0.5),
                     lambda: proxflow.prox(U.T, RUNS, 0.5),
                     lambda: proxflow.norm(U, RUNS)):
            self.assertRaisesRegex(proxflow.Error, "axis=0", call)

    def test_positive_agrees_with_an_interior_point_solver(self):
        for u in U.T:
            w, _, _ = minimise(np.eye(4), u, RUNS, 0.5, positive=True)
            assert_allclose(proxflow.prox(u, RUNS, 0.5, positive=True), w,
                            atol=1e-5)


class Forms(unittest.TestCase):
    def test_a_membership_matrix_has_a_column_for_each_group(self):
        for groups in (MATRIX.astype(bool), MATRIX.astype(float),
                       MATRIX.astype(bool).tolist(), {"groups_var": MATRIX},
                       scipy.sparse.csc_matrix(MATRIX, dtype=bool),
                       scipy.sparse.lil_matrix(MATRIX),
                       scipy.sparse.coo_array(MATRIX)):
            assert_allclose(proxflow.prox(U, groups, 0.5), COLUMNS)
        weighted = proxflow.Groups(4, MATRIX == 1, [2, 2, 2])
        assert_allclose(proxflow.prox(U, weighted, 0.25), COLUMNS)

    def test_a_spams_graph_may_nest_its_groups(self):
        nesting = scipy.sparse.csc_matrix(([True], ([2], [0])), (3, 3))
        graph = {"eta_g": np.array([1.0, 2, 3]), "groups": nesting,
                 "groups_var": scipy.sparse.csc_matrix(MATRIX)}
        flat = proxflow.Groups(4, [[0, 1, 2, 3], [1, 2], [2, 3]], [1, 2, 3])
        assert_allclose(proxflow.prox(U, graph, 0.2),
                        proxflow.prox(U, flat, 0.2))
        graph["groups"] = nesting + nesting.T
        with self.assertRaisesRegex(proxflow.Error, "cycle"):
            proxflow.prox(U, graph, 0.2)

    def test_matrices_that_could_be_misread_are_refused(self):
        for groups, words in ((MATRIX, "membership"), (MATRIX.T, "membership"),
                              (MATRIX.T.tolist(), "membership"),
                              ([[1, 0], [1, 0], [0, 1], [0, 1]], "membership"),
                              (MATRIX.T == 1, "a row for each of 4"),
                              (np.tri(4, dtype=bool), "square"),
                              (scipy.sparse.csc_matrix(2 * MATRIX), "0 and 1"),
                              ({"own_variables": [0]}, "groups_var"),
                              ([1, 1, 2, 2], "label")):
            with self.assertRaisesRegex((TypeError, ValueError), words):
                proxflow.prox(U[:, 0], groups, 0.5)
        with self.assertRaisesRegex(proxflow.Error, "membership"):
            proxflow.Groups(4).add(MATRIX[:, 0])
        assert_allclose(proxflow.prox([3, 1], np.array([[0], [1]]), 1), [2, 0])

    def test_squares_follow_the_images_shape(self):
        for shape in (4, 6), (4, 6, 1), (4, 6, 3):
            image = np.random.default_rng(5).normal(size=shape)
            index = np.arange(image.size).reshape(shape)
            lists = [index[y:y + 3, x:x + 3].ravel()
                     for y, x in np.ndindex(2, 4)]
            groups = proxflow.Groups(image.size).add_squares(shape)
            assert_allclose(proxflow.prox(image, groups, 0.5),
                            proxflow.prox(image, lists, 0.5), atol=1e-12)
            with self.assertRaisesRegex(proxflow.Error, "image.shape"):
                groups = proxflow.Groups(image.size).add_squares(*shape)
                proxflow.prox(image, groups, 0.5)

    def test_sides_that_cannot_be_checked_draw_a_warning(self):
        u = np.random.default_rng(7).normal(size=24)
        with self.assertWarnsRegex(UserWarning, "6 wide and 4 high"):
            w = proxflow.prox(u, proxflow.Groups(24).add_squares(6, 4), 0.5)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            for groups in (proxflow.Groups(24).add_squares((4, 6)),
                           proxflow.Groups(24).add_squares(6, height=4),
                           proxflow.Groups(24).add_squares(width=6, height=4)):
                assert_array_equal(proxflow.prox(u, groups, 0.5), w)

    def test_a_copy_of_groups_is_equal_and_independent(self):
        groups = proxflow.Groups(4, MATRIX == 1).add_runs(3, 2)
        groups.add_squares((2, 2), side=2).add_tree([-1, 0]).add([3], 5, [0])
        expected = proxflow.norm(U, groups)
        for twin in (copy.copy(groups), copy.deepcopy(groups),
                     pickle.loads(pickle.dumps(groups))):
            assert_array_equal(proxflow.norm(U, twin), expected)
            self.assertEqual(len(copy.copy(twin.add([0]))), len(groups) + 1)
            assert_array_equal(proxflow.norm(U, groups), expected)
