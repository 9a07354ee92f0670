"""The paper's smallest DCT regression, by CVXOPT and then by FISTA.

Prints the seconds that each takes to reach the same objective.
"""
import time

import cvxopt
import numpy as np

import proxflow

N, P, RUN = 100, 1000, 3

random = np.random.default_rng(1)
X = np.cos(np.pi * np.outer(np.arange(N) + 0.5, np.arange(P)) / P)
X /= np.linalg.norm(X, axis=0)
truth = np.zeros(P)
while np.count_nonzero(truth) < P // 5:
    first = random.integers(P - RUN + 1)
    truth[first:first + RUN] = random.uniform(-1, 1, RUN)
y = X @ truth
y += random.normal(size=N) * np.linalg.norm(y) * np.sqrt(0.01 / N)
groups = proxflow.Groups(P).add_runs(RUN)
count = len(groups)
lambda_ = 0.1 * proxflow.dual_norm(X.T @ y, groups)

# The unknowns are w, a bound on each group, and the residual, so that all but
# the residual's definition is sparse.
size = P + count + N
signs, rows, columns = [], [], []
for row, (group, i, sign) in enumerate(np.ndindex(count, RUN, 2)):
    signs += [2.0 * sign - 1, -1.0]
    rows += [row, row]
    columns += [group + i, P + group]
bounds = cvxopt.spmatrix(signs, rows, columns, (len(rows) // 2, size))
residual = range(P + count, size)
problem = (
    cvxopt.spmatrix(1.0, residual, residual, (size, size)),
    cvxopt.matrix(np.r_[np.zeros(P), np.full(count, lambda_), np.zeros(N)]),
    bounds, cvxopt.matrix(0.0, (bounds.size[0], 1)),
    cvxopt.sparse(cvxopt.matrix(np.c_[X, np.zeros((N, count)), np.eye(N)])),
    cvxopt.matrix(y))
start = time.monotonic()
answer = cvxopt.solvers.qp(*problem, options={"show_progress": False})
theirs = time.monotonic() - start
assert answer["status"] == "optimal"
w = np.array(answer["x"][:P]).ravel()
objective = np.sum((y - X @ w) ** 2) / 2 + lambda_ * proxflow.norm(w, groups)

for tolerance in 10.0 ** -np.arange(2, 12):
    start = time.monotonic()
    solution = proxflow.fista(X, y, proxflow.Groups(P).add_runs(RUN), lambda_,
                              tolerance=tolerance, max_iterations=10**6)
    if solution.objective <= objective:
        break
assert solution.objective <= objective
print(theirs, time.monotonic() - start, objective)
