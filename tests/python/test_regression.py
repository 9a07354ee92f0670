"""FISTA and the estimators, against CVXOPT and scikit-learn."""
import itertools
import os
import pickle
import signal
import subprocess
import sys
import threading
import unittest
import warnings

import numpy as np
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import exceptions, linear_model, model_selection
from sklearn.utils.estimator_checks import check_estimator

import proxflow
from reference import minimise

# The last of seven variables is in no group.
GROUPS = [[0, 1], [1, 2, 3], [3, 4], [5]]


def problem(seed, rows=60):
    random = np.random.default_rng(seed)
    X = (random.normal(size=(rows, 7)) + 1) * (random.random((rows, 7)) < 0.6)
    truth = (2, -2, 0, 0, 0, 1, (-1) ** seed)
    return X, X @ truth + 1.5 * random.normal(size=rows) - 0.5


class Fista(unittest.TestCase):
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

    def test_every_option_agrees_with_an_interior_point_solver(self):
        for seed, (loss, positive, intercept, form) in enumerate(
                itertools.product(("square", "logistic"), (False, True),
                                  (False, True),
                                  (np.asarray, scipy.sparse.csc_matrix))):
            X, y = problem(seed)
            y, lambda_ = (y, 8) if loss == "square" else (np.sign(y), 0.03)
            options = dict(loss=loss, positive=positive, intercept=intercept)
            w, b, objective = minimise(X, y, GROUPS, lambda_, **options)
            found = proxflow.fista(form(X), y, GROUPS, lambda_,
                                   tolerance=1e-10, **options)
            assert_allclose(found.objective, objective, rtol=1e-7)
            assert_allclose([*found.w, found.intercept], [*w, b], atol=1e-4)

    def test_columns_of_any_scale_converge(self):
        scales = np.array([1, 1e3, 1e5, 1e-2])
        random = np.random.default_rng(6)
        X = random.normal(size=(50, 4)) * scales
        for truth, groups in itertools.product(
                (1 / scales, np.ones(4)),
                ([[0, 1], [1, 2], [2, 3]], [[0], [1], [2], [3]], [range(4)])):
            y = X @ truth + 0.1 * random.normal(size=50)
            found = proxflow.fista(X, y, groups, 0.1, max_iterations=1000)
            # Around the truth, the reference's data are of a moderate size.
            _, _, objective = minimise(X, y, groups, 0.1, origin=truth)
            assert_allclose(found.objective, objective, rtol=2e-6)

    def test_each_right_hand_side_is_solved_by_itself(self):
        X, y = problem(1)
        Y = np.column_stack([y, -y, y ** 2])
        found = proxflow.fista(X, Y, GROUPS, 8, intercept=True)
        for k in range(3):
            alone = proxflow.fista(X, Y[:, k:k + 1], GROUPS, 8, intercept=True)
            assert_allclose(found.w[:, k], alone.w, atol=1e-9)
            assert_allclose(found.intercept[k], alone.intercept)
            assert_allclose(found.objective[k], alone.objective)
        again = proxflow.fista(X, Y, GROUPS, 8, intercept=True, start=found,
                               tolerance=1e-5)
        assert_array_equal(again.iterations, 1)

    def test_the_best_solution_comes_with_the_failure_to_converge(self):
        X, y = problem(2)
        options = dict(intercept=True, max_iterations=3)
        with self.assertRaises(proxflow.NotConverged) as caught:
            proxflow.fista(X, y, GROUPS, 8, **options)
        best = pickle.loads(pickle.dumps(caught.exception)).solution
        assert_allclose(best.objective, 8 * proxflow.norm(best.w, GROUPS)
                        + np.sum((y - X @ best.w - best.intercept) ** 2) / 2)
        _, _, optimum = minimise(X, y, GROUPS, 8, intercept=True)
        self.assertTrue(0 < 1 - optimum / best.objective <= best.gap < 1)
        with self.assertWarnsRegex(RuntimeWarning, "gap"):
            found = proxflow.fista(X, y, GROUPS, 8, must_converge=False,
                                   **options)
        assert_array_equal(found.w, best.w)

    def test_ctrl_c_stops_a_long_call(self):
        # With separable classes and a free variable, each target is slow.
        groups = proxflow.Groups(2, [[0]])
        X, y = np.array([[1, 1], [1, -1]]), [1, -1]

        def interrupt():
            while not groups._lock.checked().locked():
                os.sched_yield()
            os.kill(os.getpid(), signal.SIGINT)

        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, previous)
        with self.assertRaises(KeyboardInterrupt):
            threading.Thread(target=interrupt, daemon=True).start()
            proxflow.fista(X, np.tile(y, (100000, 1)).T, groups, 1,
                           loss="logistic", max_iterations=10**9)
        # This waits for the solver to let go of the groups.
        self.assertEqual(proxflow.norm([2, 3], groups), 2)

    def test_errors_name_their_cause(self):
        X, y = problem(3)
        for changes, words in (({"lambda_": 0}, "lambda_"),
                               ({"y": y[1:]}, "shape"),
                               ({"X": X * np.nan}, "X: .*NaN"),
                               ({"y": y * np.inf}, "y: .*infinite"),
                               ({"loss": "hinge"}, "hinge"),
                               ({"loss": "logistic"}, "labels"),
                               ({"start": [1]}, "start"),
                               ({"X": X ** 0, "intercept": True}, "ones")):
            with self.assertRaisesRegex(proxflow.Error, words):
                proxflow.fista(**{"X": X, "y": y, "groups": GROUPS,
                                  "lambda_": 1, **changes})


class Estimators(unittest.TestCase):
    def test_they_pass_scikit_learns_checks(self):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", exceptions.SkipTestWarning)
            warnings.simplefilter("error", exceptions.ConvergenceWarning)
            check_estimator(proxflow.StructuredRegressor())
            check_estimator(proxflow.StructuredClassifier())

    def test_without_groups_they_are_scikit_learns_l1_models(self):
        X, y = problem(4)
        for ours, theirs, target in (
                (proxflow.StructuredRegressor(alpha=0.2, tol=1e-12),
                 linear_model.Lasso(0.2, tol=1e-12), y),
                (proxflow.StructuredClassifier(alpha=0.02, tol=1e-12),
                 linear_model.LogisticRegression(
                     penalty="l1", C=1 / (0.02 * len(y)), solver="saga",
                     tol=1e-10, max_iter=10000, multi_class="ovr",
                     random_state=0), np.digitize(y, (-1, 1)))):
            for model in ours, theirs:
                model.fit(X, target)
            assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)
            assert_allclose(ours.intercept_, theirs.intercept_, atol=1e-5)
        assert_allclose(ours.predict_proba(X), theirs.predict_proba(X),
                        atol=1e-5)

    def test_a_grid_search_finds_a_sensible_penalty(self):
        X, y = problem(5, 200)
        grid = {"alpha": [0.01, 100],
                "groups": [proxflow.Groups(7).add_runs(2), GROUPS]}
        for model, target in ((proxflow.StructuredRegressor(), y),
                              (proxflow.StructuredClassifier(), y > 0)):
            search = model_selection.GridSearchCV(model, grid, n_jobs=2,
                                                  error_score="raise")
            self.assertEqual(search.fit(X, target).best_params_["alpha"], 0.01)
            self.assertGreater(search.best_score_, 0.7)

    def test_the_rest_needs_only_numpy(self):
        script = """if True:
            import sys
            sys.modules.update(sklearn=None, scipy=None, cv2=None)
            import numpy as np, proxflow, pydoc
            from proxflow import *
            pydoc.render_doc(proxflow)
            fista([[1]], [2], [[0]], 1)
            createBackgroundSubtractor().apply(np.zeros((9, 9)))
            try:
                proxflow.StructuredRegressor
            except ImportError as error:
                print(error)"""
        self.assertIn(b"need scikit-learn",
                      subprocess.check_output([sys.executable, "-c", script]))
