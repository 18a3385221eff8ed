"""The double layer of 1 on a small stellarator, which by Gauss's law is -1/2 at every node."""

# [begin]
import numpy as np
import zetatrap

phi, theta = np.meshgrid(np.arange(90) * 2 * np.pi / 90, np.arange(32) * 2 * np.pi / 32, indexing="ij")
r, z = 3 + np.cos(theta) + 0.5 * np.cos(theta - 3 * phi), np.sin(theta) - 0.5 * np.sin(theta - 3 * phi)
surface = zetatrap.Surface(np.stack([r * np.cos(phi), r * np.sin(phi), z], axis=-1))

values = zetatrap.Operator(surface, "dlp") @ np.ones(surface.shape)
assert abs(values + 0.5).max() < 1e-8  # the double layer of 1 is -1/2, at every node of this stellarator
# [end]
print(f"error of D[1]: {abs(values + 0.5).max():.0e}")
