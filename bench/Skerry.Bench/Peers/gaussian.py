"""usage: gaussian.py DATA CLUSTERS ITERATIONS. Prints the seconds of one EM iteration of scikit-learn's full-covariance mixture."""
import sys
import timeit
import warnings

import numpy as np
from sklearn.mixture import GaussianMixture

warnings.simplefilter("ignore")
data = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
iterations = int(sys.argv[3])
mixture = GaussianMixture(int(sys.argv[2]), tol=0, max_iter=iterations, warm_start=True, random_state=1).fit(data)
print(min(timeit.repeat(lambda: mixture.fit(data), number=1, repeat=3)) / iterations)
