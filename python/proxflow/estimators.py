"""scikit-learn estimators that are penalised by the groups' norm."""
import warnings
from typing import Any

import numpy as np

from ._library import Error
from .groups import Groups
from .regression import Array, Solution, solve

try:
    from scipy import special  # type: ignore[import]
    from sklearn import base, exceptions  # type: ignore[import]
    from sklearn.utils import multiclass, validation  # type: ignore[import]
except ImportError as error:
    raise ImportError("proxflow's estimators need scikit-learn") from error


class _LinearModel(base.BaseEstimator):  # type: ignore[misc]
    def __init__(self, groups: Any = None, alpha: float = 0.01, *,
                 fit_intercept: bool = True, positive: bool = False,
                 tol: float = 1e-6, max_iter: int = 10000) -> None:
        self.groups = groups
        self.alpha = alpha
        self.fit_intercept = fit_intercept
        self.positive = positive
        self.tol = tol
        self.max_iter = max_iter

    def _validate(self, *data: Any, **checks: Any) -> Any:
        checks.update(accept_sparse="csr", dtype=np.float64)
        # scikit-learn 1.6 turned the method into a function.
        if hasattr(validation, "validate_data"):
            return validation.validate_data(self, *data, **checks)
        return self._validate_data(*data, **checks)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _solve(self, X: Any, y: Any, loss: str) -> Solution:
        if not 0 < self.alpha < np.inf:
            raise Error(f"alpha must be positive and finite, not {self.alpha}")
        rows, columns = X.shape
        groups = (Groups(columns).add_runs(1) if self.groups is None
                  else self.groups)
        # The square loss is a sum, where scikit-learn's is a mean.
        lambda_ = self.alpha * (rows if loss == "square" else 1)
        solution, converged = solve(X, y, groups, lambda_, {
            "loss": loss, "positive": self.positive,
            "intercept": self.fit_intercept, "start": None,
            "tolerance": self.tol, "max_iterations": self.max_iter})
        self.n_iter_ = int(np.max(solution.iterations))
        self.dual_gap_ = solution.gap
        if not converged:
            warnings.warn(f"the duality gap is {np.max(solution.gap):.2g} "
                          f"after {self.n_iter_} iterations; raise max_iter",
                          exceptions.ConvergenceWarning, stacklevel=3)
        return solution

    def _predict_linear(self, X: Any) -> Array:
        validation.check_is_fitted(self)
        X = self._validate(X, reset=False)
        return np.asarray(X @ self.coef_.T + self.intercept_)


class StructuredRegressor(base.RegressorMixin,  # type: ignore[misc]
                          base.MultiOutputMixin,  # type: ignore[misc]
                          _LinearModel):
    """Minimises |y - Xw - b|^2 / (2 n_samples) + alpha norm(w).

    The norm sums each group's weight times its largest |w_j|.

    groups         A Groups over the features, or anything that Groups()
                   takes. None is a group for each, which makes it the lasso.
    alpha          The penalty's weight, above 0.
    fit_intercept  Fits b, unpenalised; otherwise it is 0.
    positive       Adds the constraint w >= 0.
    tol            The duality gap to stop at, as a share of the objective.
    max_iter       Beyond this many iterations it warns, and keeps the best w.

    fit() sets coef_, intercept_, dual_gap_ (relative) and n_iter_. X may be
    sparse, and y may have several columns.
    """

    def fit(self, X: Any, y: Any) -> "StructuredRegressor":
        """Find w and b for each column of y."""
        X, y = self._validate(X, y, multi_output=True, y_numeric=True)
        solution = self._solve(X, y, "square")
        self.coef_, self.intercept_ = solution.w.T, solution.intercept
        if y.shape[1:] == (1,):
            self.coef_ = self.coef_[None]
            self.intercept_ = np.atleast_1d(self.intercept_)
        return self

    def predict(self, X: Any) -> Array:
        """Return Xw + b."""
        return self._predict_linear(X)


class StructuredClassifier(base.ClassifierMixin,  # type: ignore[misc]
                           _LinearModel):
    """Minimises the mean logistic loss of Xw + b, plus alpha norm(w).

    The parameters are those of StructuredRegressor. With more than two
    classes, each is fitted against the rest. fit() sets classes_, coef_,
    intercept_, dual_gap_ (relative) and n_iter_.
    """

    def fit(self, X: Any, y: Any) -> "StructuredClassifier":
        """Find w and b for each class, or for the second of two."""
        X, y = self._validate(X, y)
        multiclass.check_classification_targets(y)
        classes = np.unique(y)
        if len(classes) < 2:
            raise Error("y has only one class, and at least two are needed")
        fitted = classes[1:] if len(classes) == 2 else classes
        solution = self._solve(X, y[:, None] == fitted, "logistic")
        self.classes_ = classes
        self.coef_ = np.atleast_2d(solution.w.T)
        self.intercept_ = np.atleast_1d(solution.intercept)
        return self

    def decision_function(self, X: Any) -> Array:
        """Return the log odds of each class, or of the second of two."""
        scores = self._predict_linear(X)
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: Any) -> Any:
        """Return the likeliest class of each row."""
        scores = self.decision_function(X)
        return self.classes_[(scores > 0).astype(int) if scores.ndim == 1
                             else scores.argmax(axis=1)]

    def predict_log_proba(self, X: Any) -> Array:
        """Return the logarithm of predict_proba()."""
        scores = self.decision_function(X)
        if scores.ndim == 1:
            scores = np.column_stack([-scores, scores])
        return np.asarray(special.log_softmax(-np.logaddexp(0, -scores), 1))

    def predict_proba(self, X: Any) -> Array:
        """Return each class's probability, scaled so that rows sum to 1."""
        return np.exp(self.predict_log_proba(X))
