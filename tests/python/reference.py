"""An independent solver: CVXOPT's interior-point method."""
import cvxopt
import numpy as np
from scipy.special import expit


def _constraints(columns, groups, positive):
    """Return G of G (w, b, t) <= 0, where t bounds |w| in each group."""
    unit = np.eye(columns + 1 + len(groups))
    rows = [sign * unit[j] - unit[columns + 1 + g]
            for g, group in enumerate(groups) for j in group
            for sign in (1, -1)]
    return np.array(rows + list(-unit[:columns * positive]))


def minimise(X, y, groups, lambda_, **options):
    """Return w, the intercept and the objective, for fista()'s options.

    The unknowns are measured from w = `origin`, in units that make X's
    columns of length 1.
    """
    rows, columns = X.shape
    is_logistic = options.get("loss") == "logistic"
    ones = np.full(rows, float(options.get("intercept", False)))
    A = np.column_stack([X, ones, np.zeros((rows, len(groups)))])
    origin = np.zeros(A.shape[1])
    origin[:columns] = options.get("origin", 0)
    lengths = np.linalg.norm(A, axis=0)
    unit = 1 / np.where(lengths > 0, lengths, 1)
    offset, A = A @ origin, A * unit
    cost = np.r_[np.zeros(columns + 1), np.full(len(groups), lambda_)]
    # An intercept that is not wanted multiplies zeros, and this pins it at 0.
    pin = np.diag(1.0 * (np.arange(len(cost)) == columns) * (not ones.any()))

    def objective(x=None, multiplier=None):
        if x is None:
            return 0, cvxopt.matrix(0.0, (len(cost), 1))
        x = np.ravel(x)
        if is_logistic:
            margin = y * (offset + A @ x)
            value, p = np.mean(np.logaddexp(0, -margin)), expit(-margin)
            slope, curvature = -y * p / rows, p * (1 - p) / rows
        else:
            slope, curvature = (offset - y) + A @ x, np.ones(rows)
            value = slope @ slope / 2
        first = (value + cost @ x + x @ pin @ x / 2,
                 cvxopt.matrix(A.T @ slope + cost + pin @ x).T)
        if multiplier is None:
            return first
        hessian = A.T * curvature @ A + pin
        return (*first, cvxopt.matrix(multiplier[0] * hessian))

    G = _constraints(columns, groups, options.get("positive", False))
    G, h = cvxopt.matrix(G * unit), cvxopt.matrix(-G @ origin)
    settings = {"show_progress": False, "abstol": 1e-10, "reltol": 1e-10}
    if is_logistic:
        answer = cvxopt.solvers.cp(objective, G, h, options=settings)
    else:
        _, slope, hessian = objective(np.zeros(len(cost)), [1])
        answer = cvxopt.solvers.qp(hessian, slope.T, G, h, options=settings)
    assert answer["status"] == "optimal"
    found = origin + np.ravel(answer["x"]) * unit
    return found[:columns], found[columns], objective(answer["x"])[0]
