import os

from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# Test processes already fill the cores, and idle BLAS threads spin. Read when NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Hypothesis would also draw on the constants of whatever modules happen to be imported, so that
# a seeded test's examples would depend on which tests ran before it.
providers._get_local_constants = lambda: providers._local_constants

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
