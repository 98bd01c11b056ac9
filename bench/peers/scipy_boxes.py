"""Baseline: SciPy's multivariate normal CDF on boxes that are read from standard input as JSON.

usage: python3 scipy_boxes.py TOLERANCE REPEATS < boxes.json
Prints, for each box, the processor seconds of one call and the probability from each repeat.
"""
import json
import sys
import time
import numpy as np
from scipy.stats import multivariate_normal


def measure(box, tolerance, repeats):
    mean, covariance = np.array(box["mean"]), np.array(box["covariance"])
    lower = np.array([-np.inf if limit is None else limit for limit in box["lower"]])
    upper = np.array([np.inf if limit is None else limit for limit in box["upper"]])

    def call(seed):
        return float(multivariate_normal.cdf(upper, mean, covariance, abseps=tolerance, releps=0, lower_limit=lower, rng=seed))

    call(0)
    start = time.process_time()
    probabilities = [call(seed) for seed in range(1, repeats + 1)]
    return {"seconds": (time.process_time() - start) / repeats, "probabilities": probabilities}


if __name__ == "__main__":
    print(json.dumps([measure(box, float(sys.argv[1]), int(sys.argv[2])) for box in json.load(sys.stdin)]))
